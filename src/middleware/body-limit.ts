import { aPositiveInteger, demand } from '../config/expectations.ts'
import { checkOptions } from '../config/options.ts'
import { declaredLength } from '../http/body.ts'
import { HttpError } from '../http/http-error.ts'
import { peekBody } from '../http/peek-body.ts'
import { named } from '../router/link.ts'
import type { Middleware } from '../router/types.ts'
import { hasOwnServer } from '../runtime/server.ts'

export interface BodyLimitOptions {
  /** The largest body to accept. */
  maxBytes: number
}

// Counting holds a body in memory, and a large upload has to stream.
const MAX_DOUBTED_LENGTH = 4 * 1024 * 1024

/**
 * Answers 413 to a larger body. One whose length is not sure is counted before the handler runs,
 * so up to `maxBytes` of it are held in memory.
 */
export function bodyLimit(options: BodyLimitOptions): Middleware {
  checkOptions('bodyLimit', options, { maxBytes: aPositiveInteger })
  const { maxBytes } = options
  demand('bodyLimit maxBytes', maxBytes, aPositiveInteger)
  const check = (size: number): void => {
    if (size > maxBytes) throw new HttpError(413, `The body is larger than ${maxBytes} bytes`)
  }

  return named('bodyLimit', ({ request, env }, next) => {
    const length = declaredLength(request)
    if (length !== undefined) {
      check(length)
      if (isBelieved(length, request, env)) return next()
    }
    return request.body ? count(request, check).then(next) : next()
  })
}

/** A socket holds a body to its `Content-Length`. A service binding or a direct call does not. */
function isBelieved(length: number, request: Request, env: unknown): boolean {
  if (hasOwnServer(env)) return true
  return length > MAX_DOUBTED_LENGTH && !request.headers.has('content-encoding')
}

async function count(request: Request, check: (size: number) => void): Promise<void> {
  let size = 0
  for await (const chunk of peekBody(request)) {
    size += chunk.length
    check(size)
  }
}
