// `preroute/logger`: writes one line for each request.

import { checkOptions, oneOf } from '../config/checks.ts'
import { aFunction } from '../config/expectations.ts'
import { andThen, isThenable } from '../http/maybe-promise.ts'
import { formatRequestLine, snapshot } from '../http/request.ts'
import { type Layer, type LayerContext, named } from '../router/layer.ts'
import type { Context, Middleware } from '../router/types.ts'
import type { AnyParams } from '../tree/params.ts'
import { parseUrl } from '../url/url.ts'
import { markPassThrough } from './building-blocks/index.ts'

/** What `logger` records about one request. */
export interface LogEntry {
  /** The method as the client sent it. */
  method: string
  /** The URL as the client sent it, with its query. */
  url: string
  /** The method and URL that were routed. Present only if a step changed one of them. */
  rewritten?: { method: string; url: string }
  /** The pattern of the route that matched, such as `/users/:id`. */
  route?: string
  /** The status of the response. */
  status: number
  /** The time until the response's headers were ready. Streaming the body is not included. */
  milliseconds: number
  /** The message of the Error that was thrown, if any. */
  error?: string
  /** If `proxy` failed: the origin of the upstream, or "a service binding". */
  upstream?: string
  /** If `proxy` failed: why, such as a refused connection. */
  cause?: string
}

/** The options of `logger`. */
export interface LoggerOptions<Env = unknown, State = object> {
  /** `'text'` writes a line for people to read, and `'json'` a `LogEntry`. Default: `'text'`. */
  format?: 'text' | 'json'
  /**
   * Receives each formatted line, and the entry that it was made from. A function that declares
   * a third parameter also receives the context. It may be async, and the response does not wait for
   * it. Default: `console.log(line)`.
   */
  write?(line: string, entry: LogEntry, c: Context<Env, AnyParams, State>): void
}

// Control characters, line separators and text-direction marks, which could forge or hide a line.
const UNSAFE_CHARACTERS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu

/**
 * Creates middleware that logs one line for each request. Add it first in `pre` to also log the
 * responses of later steps, such as redirects. Queries are logged in full, including any secrets.
 *
 * @example
 * ```ts
 * app.pre(logger())
 * // GET https://example.com/v1/7 -> GET https://example.com/v2/7 [/v2/:id] 200 0.4ms
 * ```
 */
export function logger<Env = unknown, State = object>(
  options: LoggerOptions<Env, State> = {},
): Middleware<Env> {
  checkOptions('logger', options, { format: oneOf('text', 'json'), write: aFunction })
  const { format, write = (line) => console.log(line) } = options
  // `write: console.log` prints all its arguments, and the context holds the secrets in `c.env`.
  const wantsContext = write.length > 2

  const layer: Layer = (c, next) => {
    // A context with `trace` belongs to `explain`, and not to a client.
    if (c.trace) return next()
    const { original } = c
    const start = performance.now()
    return andThen(next(), (response) => {
      const sent = snapshot(original)
      const routed = snapshot(c)
      const entry: LogEntry = {
        ...sent,
        rewritten: formatRequestLine(sent) === formatRequestLine(routed) ? undefined : routed,
        route: c.route,
        status: response.status,
        milliseconds: Math.round((performance.now() - start) * 10) / 10,
        error: c.error instanceof Error ? c.error.message : undefined,
        ...describeProxyFailure(c),
      }
      try {
        const line = escapeUnsafe(format === 'json' ? JSON.stringify(entry) : formatText(entry))
        const result: unknown = Reflect.apply(
          write,
          undefined,
          wantsContext ? [line, entry, c] : [line, entry],
        )
        if (isThenable(result)) c.waitUntil(Promise.resolve(result))
      } catch (error) {
        // A failure to log must not fail the request.
        console.error(error)
      }
      return response
    })
  }
  // `serveFiles` calls guards a second time for some files. This keeps such requests logged once.
  layer.neverDeniesAccess = true
  return named('logger', markPassThrough(layer))
}

function describeProxyFailure({ upstream, error }: LayerContext): Partial<LogEntry> {
  if (!upstream || !(error instanceof Error) || !(error.cause instanceof Error)) return {}
  // Node's `fetch` says only "fetch failed", and gives the reason in a cause of its own.
  const reason = error.cause.cause instanceof Error ? error.cause.cause : error.cause
  return { upstream: parseUrl(upstream)?.origin ?? upstream, cause: reason.message || reason.name }
}

function formatText(entry: LogEntry): string {
  const { method, url, rewritten, route, status, milliseconds, error, upstream, cause } = entry
  const fields = [
    formatRequestLine({ method, url }),
    rewritten && `-> ${formatRequestLine(rewritten)}`,
    route && `[${route}]`,
    `${status} ${milliseconds}ms`,
    error && JSON.stringify(error),
    upstream && `from ${upstream}`,
    cause && JSON.stringify(cause),
  ]
  return fields.filter(Boolean).join(' ')
}

const escapeUnsafe = (line: string): string =>
  line.replace(
    UNSAFE_CHARACTERS,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
