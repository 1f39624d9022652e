import { aDuration, aFunction } from '../../config/expectations.ts'
import { invalid } from '../../config/invalid.ts'
import { checkOptions } from '../../config/options.ts'
import type { Answer } from '../../http/answer.ts'
import { copyResponse } from '../../http/copy-response.ts'
import { HttpError } from '../../http/http-error.ts'
import { named } from '../../router/link.ts'
import type { Context, Handler } from '../../router/types.ts'
import { cfOf } from '../../runtime/cloudflare.ts'
import { asksForBodyAsItIs, fetchUndecoded } from '../../runtime/fetch.ts'
import { endToEnd, upstreamHeaders } from './headers.ts'

interface Binding {
  fetch(request: Request): Answer
}

export interface ProxyOptions<Env = unknown> {
  /** Milliseconds to wait for the response's headers, the upload included. Default: 30,000. */
  timeout?: number
  /** Edits the headers that go upstream, last of all. */
  headers?(headers: Headers, c: Context<Env>): void
}

/**
 * A handler that sends the rewritten request on: to an origin, perhaps with a base path, or to a
 * service binding.
 * @example app.all('/users/*', proxy('https://users.internal'))
 * @example app.all('/files/*', proxy((c) => c.env.FILES))
 */
export function proxy<Env = unknown>(
  upstream: string | URL | ((c: Context<Env>) => Binding),
  options: ProxyOptions<Env> = {},
): Handler<Env> {
  checkOptions('proxy', options, { timeout: aDuration, headers: aFunction })
  const { timeout = 30_000 } = options
  const base = typeof upstream === 'function' ? undefined : baseOf(upstream)

  return named('proxy', async (context) => {
    const c = context as Context<Env>
    const binding = typeof upstream === 'function' ? checked(upstream(c)) : undefined
    const rewritten = c.toRequest()
    const headers = upstreamHeaders(c, rewritten)
    options.headers?.(headers, c)

    const deadline = new AbortController()
    const init = {
      method: c.method,
      headers,
      body: rewritten.body,
      duplex: 'half',
      redirect: 'manual',
      // To an origin, `cf` would be taken for settings of the fetch.
      cf: binding && cfOf(c.request),
      signal: AbortSignal.any([c.request.signal, deadline.signal]),
    } as RequestInit
    // Joined as text: resolving `//other.example` against the base would change the host.
    const request = new Request(base ? base + c.path + c.search : c.url, init)

    let timer: ReturnType<typeof setTimeout> | undefined
    // A race, because a binding need not heed the signal.
    const timedOut = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(deadline.abort()), timeout)
    })
    try {
      const answer = binding ? binding.fetch(request) : fetchUndecoded(request)
      return toClient(await Promise.race([answer, timedOut]), headers)
    } catch (cause) {
      if (deadline.signal.aborted) throw new HttpError(504, 'Gateway Timeout')
      if (c.request.signal.aborted) throw new HttpError(499, 'Client Closed Request', { cause })
      throw new HttpError(502, 'Bad Gateway', { cause })
    } finally {
      clearTimeout(timer)
    }
  }) as Handler<Env>
}

function baseOf(upstream: string | URL): string {
  const url = URL.parse(upstream)
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname) {
    const shown = String(upstream).replace(/\/\/[^/]*@/, '//***@')
    invalid(
      'proxy upstream',
      shown,
      'use a URL like "https://api.internal/v2" without credentials or a query, or (c) => c.env.BINDING',
    )
  }
  return url.href.replace(/\/$/, '')
}

const checked = (binding: Binding): Binding =>
  typeof binding?.fetch === 'function'
    ? binding
    : invalid(
        'proxy binding',
        typeof binding,
        'return an object with fetch, and check its name in wrangler.toml',
      )

function toClient(response: Response, sent: Headers): Response {
  if (response.status === 101) return response
  const { status, statusText } = response
  return copyResponse(
    response,
    { status, statusText, headers: endToEnd(response.headers) },
    !asksForBodyAsItIs(sent),
  )
}
