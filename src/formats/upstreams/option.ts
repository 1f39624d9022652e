// The `upstreams` option: its type, and its check at start-up.
import { invalid } from '../../config/checks.ts'
import { anObject, checkValue } from '../../config/expectations.ts'
import type { Handler } from '../../router/types.ts'
import { parseConfiguredOrigin } from '../../url/configured-host.ts'
import { hostOf, parseAddress } from './address.ts'

/**
 * Says where the upstreams that a config names are now.
 *
 * A key is a host (`api`), a host with a port (`api:3000`), the name of an `upstream` block, a socket
 * (`unix:/run/app.sock`), or `php` for whatever the server would give to PHP. A key with a port wins
 * over one without.
 *
 * A value is an origin, or a handler. The handler's context has the URL, the headers and the body
 * that the upstream would have received.
 *
 * @example
 * ```ts
 * const upstreams = {
 *   'api:3000': 'https://api.example.com',
 *   search: (c) => c.env.SEARCH.fetch(c.request),
 *   php: 'https://legacy.example.com',
 * }
 * ```
 */
export type Upstreams<Env = unknown> = Readonly<Record<string, string | URL | Handler<Env>>>

/** An origin, or a handler. */
export type Destination = string | Handler

/** The checked option. Its keys are spelled as `hostOf` spells an address. */
export type UpstreamEntries = ReadonlyMap<string, Destination>

/** Checks the option. `owner` is the loader's name, for error messages. */
export function parseUpstreams<Env>(owner: string, option: Upstreams<Env> = {}): UpstreamEntries {
  checkValue(`${owner} upstreams`, option, anObject)
  const entries = new Map<string, Destination>()
  for (const [written, value] of Object.entries(option)) {
    const address = parseAddress(written)
    if (!address || address.scheme) {
      const fix = 'use a name like "api", "api:3000", "unix:/run/app.sock" or "php", with no scheme'
      invalid(`${owner} upstreams key`, withoutPassword(written), fix)
    }
    const key = hostOf(address)
    if (entries.has(key)) invalid(`${owner} upstreams key`, written, `list "${key}" only once`)
    entries.set(key, parseDestination(`${owner} upstreams[${JSON.stringify(written)}]`, value))
  }
  return entries
}

function parseDestination(subject: string, value: unknown): Destination {
  if (typeof value === 'function') return value as Handler
  const isText = typeof value === 'string' || value instanceof URL
  return (
    (isText && parseConfiguredOrigin(String(value).replace(/\/$/, ''))) ||
    invalid(
      subject,
      isText ? withoutPassword(String(value)) : typeof value,
      'use an origin like "https://api.example.com", with no path, or a handler like (c) => c.env.API.fetch(c.request)',
    )
  )
}

const withoutPassword = (url: string): string => url.replace(/[^/]*@/, '***@')
