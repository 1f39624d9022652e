// Tells whether the platform itself ignores a rule that preroute could not load. The site then
// loses nothing without that rule. These checks follow the platforms' own parsers.
import { isToken } from '../../config/checks.ts'
import { NO_PATH_ABOVE } from '../../formats/headers-syntax/blocks.ts'
import type { InvalidSiteRule, Platform } from '../site/types.ts'
import { dataAt, isHeadersPathLine, type ParsedRuleFile } from './access-rules.ts'

export function isIgnoredByPlatform(
  { report, source }: InvalidSiteRule,
  platform: Platform | undefined,
  file: ParsedRuleFile,
): boolean {
  switch (source.format) {
    case '_redirects':
      return platform === 'cloudflare'
        ? cloudflareIgnoresRedirect(report.text)
        : netlifyIgnoresRedirect(report.text)
    case '_headers':
      return isIgnoredHeadersLine(report)
    case 'netlify.toml':
      // Netlify may well know a key that preroute does not.
      if (file.unknownKeys?.has(report.place ?? '')) return false
      return netlifyIgnoresTable(report.place ?? '', dataAt(file, report.place))
    default:
      // Vercel and Caddy reject a whole config for one bad rule, and a CSV list has no platform.
      return false
  }
}

/**
 * Netlify ignores a line for `/.netlify`, without a target, or with a non-status after the target.
 */
function netlifyIgnoresRedirect(line: string): boolean {
  const [from = '', ...fields] = line.split(/\s+/)
  if (from.startsWith('/.netlify')) return true
  const [second = ''] = fields
  if (looksLikeStatus(second)) return !canOmitTarget(from, Number.parseInt(second, 10))
  // Query conditions such as `id=:id` may come before the target.
  const targetIndex = fields.findIndex((field) => /^(?:\/|https?:\/\/)/.test(field))
  return targetIndex < 0 || !looksLikeStatus(fields[targetIndex + 1] ?? '301')
}

const looksLikeStatus = (field: string): boolean => /^\d/.test(field)

/** Netlify reads `/app/* 200` as `/app/* /app/:splat 200`. Every other rule needs a target. */
const canOmitTarget = (from: string, status: number): boolean =>
  from.endsWith('/*') && status === 200

function netlifyIgnoresTable(place: string, data: unknown): boolean {
  // `origin` and `destination` are Netlify's other names for `from` and `to`.
  const { from, origin, to, destination, for: path, status } = Object(data)
  if (place.startsWith('headers[')) return path === undefined
  // Outside `[[headers]]` and `[[redirects]]`, only a deploy context may hold rules that matter.
  if (!place.startsWith('redirects[')) return !place.startsWith('context.')
  const source = from ?? origin
  if (typeof source !== 'string' || source.startsWith('/.netlify')) return true
  return (to ?? destination) === undefined && !canOmitTarget(source, Number(status))
}

const CLOUDFLARE_STATUSES = [200, 301, 302, 303, 307, 308]

/** Cloudflare accepts only `/path target [status]`, and cannot proxy (200) to another site. */
function cloudflareIgnoresRedirect(line: string): boolean {
  const [from = '', to, status = '302', ...extraFields] = line.split(/\s+/)
  if (to === undefined || extraFields.length > 0 || from.startsWith('https://')) return true
  if (!CLOUDFLARE_STATUSES.includes(Number(status))) return true
  return to.startsWith('https://') ? Number(status) === 200 : !to.startsWith('/')
}

/** Both platforms ignore a line that is neither a path nor a `Name: value` header under a path. */
function isIgnoredHeadersLine({ text, cause }: InvalidSiteRule['report']): boolean {
  if (isHeadersPathLine(text)) return false
  const [, name, value] = /^([^:]*):(.*)$/s.exec(text) ?? []
  return !isToken(name?.trim()) || !value?.trim() || cause === NO_PATH_ABOVE
}
