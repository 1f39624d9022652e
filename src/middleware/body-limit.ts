import { aPositiveInteger, demand } from '../config/expectations.ts'
import { checkOptions } from '../config/options.ts'
import { HttpError } from '../http/http-error.ts'
import { peekBody } from '../http/peek-body.ts'
import { named } from '../router/link.ts'
import type { Middleware } from '../router/types.ts'

export interface BodyLimitOptions {
  /** The largest body to accept. */
  maxBytes: number
}

/**
 * Answers 413 to a larger body. One without a `Content-Length` is counted before the handler runs,
 * so up to `maxBytes` of it are held in memory.
 */
export function bodyLimit(options: BodyLimitOptions): Middleware {
  checkOptions('bodyLimit', options, { maxBytes: aPositiveInteger })
  const { maxBytes } = options
  demand('bodyLimit maxBytes', maxBytes, aPositiveInteger)
  const check = (size: number): void => {
    if (size > maxBytes) throw new HttpError(413, `The body is larger than ${maxBytes} bytes`)
  }

  return named('bodyLimit', ({ request }, next) => {
    const length = request.headers.get('content-length') ?? ''
    // The runtime holds a body to its Content-Length, unless it comes in chunks.
    if (/^\d+$/.test(length) && !request.headers.has('transfer-encoding')) check(Number(length))
    else if (request.body) return count(request, check).then(next)
    return next()
  })
}

async function count(request: Request, check: (size: number) => void): Promise<void> {
  let size = 0
  for await (const chunk of peekBody(request)) {
    size += chunk.length
    check(size)
  }
}
