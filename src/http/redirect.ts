import { invalid } from '../config/invalid.ts'
import { percentEncode } from '../url/escape.ts'

export type RedirectCode = 301 | 302 | 303 | 307 | 308

export const REDIRECT_CODES: readonly number[] = [301, 302, 303, 307, 308]

export const isRedirectCode = (status: number): status is RedirectCode =>
  REDIRECT_CODES.includes(status)

/**
 * A redirect that may be relative and whose headers can be changed. A location that starts with
 * a slash always stays on this site: to leave it, write the scheme.
 */
export function redirect(location: string | URL, status: RedirectCode = 302): Response {
  if (!isRedirectCode(status)) {
    invalid('redirect status', status, `use one of ${REDIRECT_CODES.join(', ')}`)
  }
  // Browsers read `//host` and `/\host` as another site, and skip tabs and line breaks on the way.
  const safe = String(location)
    .replace(/[^!-~]+/g, percentEncode)
    .replace(/^[/\\]+/, '/')
  return new Response(null, { status, headers: { location: safe } })
}
