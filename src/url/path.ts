import { decodeOnly, percentEncode } from './escape.ts'

/** Accepts only paths that are canonical and clean as they stand, with dots only inside words. */
export const PLAIN_PATH: RegExp = /^(?=\/)(?:(?:\/|\b\.)[\w!$&-\-:;=@~]+)*\/?$/

/** Gives every character one spelling. Its escapes must be well-formed. */
export const canonicalEscapes = (text: string, decodeSlashes?: boolean): string =>
  decodeOnly(text, decodeSlashes ? /[\w.~/-]/ : /[\w.~-]/).replace(
    /[^!-~]+|["#<>?^`{}]/g,
    percentEncode,
  )

// Not left to URL, which differs between runtimes: Deno's keeps `^`, and the `C:` of `/C:/..`.
function resolveDots(path: string): string {
  const kept: string[] = []
  let isDots = false
  for (const segment of path.replace(/^[/\\]/, '').split(/[/\\]/)) {
    if (segment === '..') kept.pop()
    isDots = segment === '..' || segment === '.'
    if (!isDots) kept.push(segment)
  }
  if (isDots) kept.push('')
  return `/${kept.join('/')}`
}

/** The one spelling of a path that every stage reads, or undefined for a malformed escape. */
export function canonicalPath(text: string, decodeSlashes?: boolean): string | undefined {
  if (PLAIN_PATH.test(text)) return text
  return /%(?![\da-f]{2})/i.test(text)
    ? undefined
    : resolveDots(canonicalEscapes(text, decodeSlashes))
}

export const mergeSlashes = (path: string): string => path.replace(/\/+/g, '/')

/** The second spelling that the router tries when no route fits. */
export const cleanPath = (path: string): string =>
  path.includes('//') || path.includes('%') ? decodeOnly(mergeSlashes(path), /[!$&-,:;=@]/) : path

/** Leaves nothing of the root. The lookbehind keeps it linear on a long run of slashes. */
export const trimTrailingSlashes = (path: string): string =>
  path.endsWith('/') ? path.replace(/(?<!\/)\/+$/, '') : path
