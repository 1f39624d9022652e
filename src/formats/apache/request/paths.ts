// Apache's ways of comparing, cleaning and escaping paths. All of them work on byte strings.
import { escapeBytes } from '../../../url/bytes.ts'
import { mergeSlashes } from '../../../url/path.ts'

/** Escapes a path as `ap_escape_uri` does. That includes `%`, `?` and `#`. */
export const escapePath = (bytes: string): string =>
  escapeBytes(bytes, /[^\w$.+!*'(),:;@&=/~-]/g, 'lower')

/** Escapes only what cannot stand in a URL at all, for text that is meant to be encoded already. */
export const escapeInvisible = (bytes: string): string => escapeBytes(bytes, /[^!-~]/g, 'lower')

/** Decodes each valid escape once. Unlike `decodeToBytes`, it takes bytes and not text. */
export const unescapeBytes = (bytes: string): string =>
  bytes.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))

/** Changes the case of ASCII letters only, since other bytes are parts of UTF-8. */
export const toUpper = (bytes: string): string =>
  bytes.replace(/[a-z]+/g, (letters) => letters.toUpperCase())

/** Merges slashes and resolves dot segments. Returns undefined if the path climbs above the root. */
export function normalizePath(path: string): string | undefined {
  if (!path.includes('//') && !path.includes('/.')) return path
  const kept: string[] = []
  const segments = mergeSlashes(path).split('/').slice(1)
  for (const segment of segments) {
    if (segment === '..' && kept.pop() === undefined) return undefined
    if (segment !== '..' && segment !== '.') kept.push(segment)
  }
  if (/\/\.\.?$/.test(path)) kept.push('')
  return `/${kept.join('/')}`
}

/** Returns the prefix's length if the path starts with it in whole segments, and otherwise -1. */
export function matchPrefix(path: string, prefix: string): number {
  if (!path.startsWith(prefix)) return -1
  const isWhole =
    prefix.endsWith('/') || path.length === prefix.length || path[prefix.length] === '/'
  return isWhole ? prefix.length : -1
}

/** Returns the part of a disk path below a folder, such as `/a.txt`, or undefined if it is outside. */
export const pathBelow = (folder: string, filename: string): string | undefined =>
  matchPrefix(filename, folder) < 0 ? undefined : filename.slice(folder.length) || '/'

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** Returns the path up to and including its last slash. */
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1)

// The schemes that mod_rewrite takes for an absolute URL, and the host that follows them.
const ORIGIN =
  /^(?:(?:https?|wss?|h2c?|ftp|ldap|gopher|nntp|ajp|fcgi|scgi|uwsgi|balancer):\/\/[^/?#]*|(?:mailto|news):|unix:[^|]*\|\w+:\/\/[^/?#]*)/i

/** Returns the scheme and host with which a URL starts, or '' if it is only a path. */
export const originOfUrl = (url: string): string =>
  url[0] === '/' ? '' : (ORIGIN.exec(url)?.[0] ?? '')
