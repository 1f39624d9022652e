// What the parsers of all log formats have in common.
import type { ColumnRole, ListFormat } from '../../list-entry.ts'

export interface LoggedRequest {
  /** Undefined if the log does not record it. The same goes for `status` and `host`. */
  method: string | undefined
  /** The request target: a path with its query, or a full URL. */
  target: string
  status: number | undefined
  host: string | undefined
}

/** Reads the lines of one log. */
export interface LogParser {
  /**
   * Returns `'header'` for a line that names the columns, `'message'` for a server's remark that is
   * not about a request, and undefined for a line that is not understood.
   */
  parse(line: string): LoggedRequest | 'header' | 'message' | undefined
  /** Says which formats and fields the lines so far were read with. */
  formats(): ListFormat[]
}

/** The names of the fields that values were taken from. Lines of one log may differ in them. */
export type UsedFields = Map<ColumnRole, string[]>

export const describeFields = (used: UsedFields): ListFormat['columns'] =>
  Object.fromEntries([...used].map(([role, names]) => [role, names.join(' or ')]))

export const PATH_OR_URL: RegExp = /^(?:\/|https?:\/\/)/

/** The usual methods, as alternatives for a regular expression. */
export const METHODS = 'GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|PROPFIND'

/** The statuses that servers really send, with those of nginx and Cloudflare. */
const KNOWN_STATUS =
  /^(?:101|20[0-7]|30[1-478]|40[0-9]|41[0-8]|42[1-9]|431|444|451|499|50[0-5]|52[0-6])$/

/** Tells a status from other numbers, such as a size, as far as one value can. */
export const isKnownStatus = (text: string): boolean => KNOWN_STATUS.test(text)

/** Returns undefined for `-`, `000` and the like, which servers log if they sent no response. */
export function parseStatus(value: unknown): number | undefined {
  const status = Number(value)
  return status >= 100 && status < 600 ? status : undefined
}

/** Captures a domain name without its port. An IP address or `localhost` names no site. */
const DOMAIN_NAME = /^((?:[\w-]+\.)+[a-z][a-z\d-]+)\.?(?::\d+)?$/i

export const parseHost = (value: unknown): string | undefined =>
  typeof value === 'string' ? DOMAIN_NAME.exec(value)?.[1] : undefined
