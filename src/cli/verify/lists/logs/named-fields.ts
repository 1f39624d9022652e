// Finds the request in a log record whose fields have names: a JSON object, `key=value` pairs, or a
// line below a header. A name counts in any spelling, so `RequestPath` is also `request_path`.
import {
  type LoggedRequest,
  PATH_OR_URL,
  parseHost,
  parseStatus,
  type UsedFields,
} from './request.ts'

type Role = 'url' | 'query' | 'host' | 'method' | 'status'

/**
 * The names of each value, the best first. For example, nginx's `request_uri` is what the client
 * sent, while its `uri` has been rewritten. CloudFront's `cs(Host)` is its own name for the site.
 */
export const FIELD_NAMES: Record<Role, string[]> = {
  url: `request_uri ClientRequestURI request request_line original_url url.original request_url
    url.full http.target cs-uri uri url RequestPath ClientRequestPath cs-uri-stem path
    pathname`.split(/\s+/),
  query: ['cs-uri-query', 'query_string', 'RequestQueryString', 'query', 'args'],
  host: `x-host-header ClientRequestHost RequestHost http_host cs-host host authority url.domain
    vhost server_name`.split(/\s+/),
  method: ['request_method', 'ClientRequestMethod', 'cs-method', 'http_method', 'method', 'verb'],
  status: `EdgeResponseStatus DownstreamStatus sc-status status status_code response_status
    response_status_code response_code http_status`.split(/\s+/),
}

/** A field's meaning. Of several fields with one role, the lowest rank is used. */
interface Meaning {
  role: Role
  rank: number
}

type Found = Partial<Record<Role, { value: string; name: string; rank: number }>>

const simplify = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')

const MEANINGS = new Map<string, Meaning>(
  Object.entries(FIELD_NAMES).flatMap(([role, names]) =>
    names.map((name, rank) => [simplify(name), { role: role as Role, rank }] as const),
  ),
)

/** These parts of a record have URLs and hosts too, but not those of the request. */
const UNRELATED_NAME = /refer|upstream|headers|cookie|tls|agent|query\.|^(?:log|file|err(?:or)?)\b/i

/** Captures the method and the target of a value such as `GET /a HTTP/1.1`. */
const REQUEST_LINE = /^([A-Z]+) (\S+)(?: HTTP\/[\d.]+)?$/

const MAX_DEPTH = 4
const MAX_CACHED_NAMES = 1000
const MAX_NAMES_PER_ROLE = 3

// A log repeats the same few names in every line.
const meaningCache = new Map<string, Meaning | null>()

/** Looks a name up as it is, and then by its last part, as in `http.response.status_code`. */
export function meaningOf(name: string): Meaning | null {
  let meaning = meaningCache.get(name)
  if (meaning !== undefined) return meaning
  const lastPart = UNRELATED_NAME.test(name) ? '' : name.slice(name.lastIndexOf('.') + 1)
  meaning = MEANINGS.get(simplify(name)) ?? MEANINGS.get(simplify(lastPart)) ?? null
  if (meaningCache.size < MAX_CACHED_NAMES) meaningCache.set(name, meaning)
  return meaning
}

/** Returns the record's request, if it has one, and adds the names that gave it to `used`. */
export function findRequest(record: object, used: UsedFields): LoggedRequest | undefined {
  const found: Found = {}
  collectFields(record, '', 0, found)
  if (!found.url) return undefined

  const [, lineMethod, url = found.url.value] = REQUEST_LINE.exec(found.url.value) ?? []
  const method = (lineMethod ?? found.method?.value)?.toUpperCase()
  if (method && !/^[A-Z_-]+$/.test(method)) return undefined
  if (url.includes('?')) found.query = undefined
  if (!url.startsWith('/')) found.host = undefined
  for (const role in found) addUsedField(used, role as Role, found[role as Role]?.name)
  return {
    method,
    target: found.query ? `${url}?${found.query.value.replace(/^\?/, '')}` : url,
    status: parseStatus(found.status?.value),
    host: parseHost(found.host?.value),
  }
}

/** Keeps the best usable field for each role in `found`. `prefix` is the path to `record`. */
function collectFields(record: object, prefix: string, depth: number, found: Found): void {
  const bonus = rankBonus(prefix)
  for (const key in record) {
    const value: unknown = record[key as keyof object]
    if (typeof value === 'object') {
      if (value && depth < MAX_DEPTH && !Array.isArray(value) && !UNRELATED_NAME.test(key)) {
        collectFields(value, `${prefix}${key}.`, depth + 1, found)
      }
      continue
    }
    // Names such as `original` and `target` mean something only below `url` or `http`.
    const isQualified = prefix === 'url.' || prefix === 'http.'
    const meaning = meaningOf(key) ?? (isQualified ? meaningOf(prefix + key) : null)
    if (!meaning) continue
    const { role } = meaning
    const rank = meaning.rank - bonus
    const text = String(value)
    if (rank < (found[role]?.rank ?? Infinity) && isUsable(role, text)) {
      found[role] = { value: text, name: prefix + key, rank }
    }
  }
}

/**
 * Vercel has the visitor's request under `proxy`, and that of its own function at the top. And
 * `request.host` is the site's name, where a `host` at the top may be that of the machine.
 */
function rankBonus(prefix: string): number {
  if (prefix === 'proxy.') return 100
  return /req|http/i.test(prefix) ? 0.5 : 0
}

function isUsable(role: Role, text: string): boolean {
  if (role === 'url') return PATH_OR_URL.test(text) || REQUEST_LINE.test(text)
  if (role === 'status') return parseStatus(text) !== undefined
  return text !== '' && text !== '-'
}

function addUsedField(used: UsedFields, role: Role, name: string | undefined): void {
  if (name === undefined) return
  const names = used.get(role)
  if (!names) used.set(role, [name])
  else if (!names.includes(name) && names.length < MAX_NAMES_PER_ROLE) names.push(name)
}
