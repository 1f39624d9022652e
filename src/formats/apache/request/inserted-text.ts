// Keeps text from the request from doing more than a rule's author meant. Apache itself would follow
// `/files/$1` up a `..`, and would send `https://example.com$1` to `example.com.evil.test`.
import { HttpError } from '../../../http/http-error.ts'
import { originOfUrl, unescapeBytes } from './paths.ts'
import type { ApacheRequest } from './request.ts'

/** Text that a template has produced. */
export interface Expansion {
  text: string
  /** The same text, with MASK in place of each byte that the client chose. */
  masked: string
}

export const MASK = '\0'

const PARENT_SEGMENTS = /(?<=^|[/\\])\.\.(?=[/\\]|$)/g

// mod_alias redirects to any scheme, and not only to those that mod_rewrite knows.
const ANY_ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i

const countParentSegments = (url: string): number =>
  unescapeBytes(url.split('?', 1)[0] as string).match(PARENT_SEGMENTS)?.length ?? 0

/** Throws a 400 if the client's text climbs with `..`, or chooses the site of an absolute URL. */
export function refuseEscape(r: ApacheRequest, { text, masked }: Expansion): void {
  if (text === masked) return
  if (/\.\.|%2e/i.test(text) && countParentSegments(text) > countParentSegments(masked)) {
    throw new HttpError(400, 'A ".." in the request would leave the path')
  }
  const origin = originOfUrl(text) || (ANY_ORIGIN.exec(text)?.[0] ?? '')
  if (origin && !isNamedOrigin(r, origin, masked.slice(0, origin.length + 1))) {
    refuseOtherSite()
  }
}

export function refuseOtherSite(): never {
  throw new HttpError(400, 'The request would lead to a site that the rule does not name')
}

/** `masked` covers the origin and the byte after it. */
function isNamedOrigin(r: ApacheRequest, origin: string, masked: string): boolean {
  const hostStart = origin.indexOf('//') + 2
  const host = origin.slice(hostStart)
  if (hostStart < 2) return !masked.slice(0, origin.length).includes(MASK)
  if (host === r.c.host || origin === originOfUrl(r.filename)) return true
  const maskedHost = masked.slice(hostStart, origin.length)
  // With `https://a.$1.example.com`, a slash in `$1` would end the host early.
  if (!maskedHost.includes(MASK))
    return host !== '' && !(host.endsWith('.') && masked.endsWith(MASK))
  // The client may choose a subdomain, but not the last two labels.
  const ending = maskedHost.slice(maskedHost.lastIndexOf(MASK) + 1)
  return /^[\w.-]+(?::\d+)?$/.test(host) && /\.[^.]+\.[^.]/.test(ending) && !masked.endsWith(MASK)
}

/** Fills in `$0` to `$9`, as every module but mod_rewrite does. A backslash escapes what follows. */
export function fillGroups(template: string, groups: ArrayLike<string | undefined>): Expansion {
  const fill = (convert: (value: string) => string): string =>
    template.replace(/\\(.)|\$(\d)/gs, (_, escaped?: string, digit?: string) => {
      return escaped ?? convert(groups[Number(digit)] ?? '')
    })
  return { text: fill((value) => value), masked: fill((value) => MASK.repeat(value.length)) }
}

/** Makes bytes safe as a header's value. A decoded path may hold a line break. */
export const toHeaderValue = (bytes: string): string => bytes.replace(/[^\t -~\x80-\xff]/g, ' ')

/** Makes a URL of a path on this site. Under a mount, the path is relative to the mount. */
export const ownUrl = ({ c }: ApacheRequest, path: string): string =>
  `${c.scheme}://${c.host}${c.base}${path}`
