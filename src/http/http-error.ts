import { invalid } from '../config/invalid.ts'
import type { HeaderValues } from './with-headers.ts'

/** Throw it to answer with an error status. The client sees the message, as plain text. */
export class HttpError extends Error {
  override name = 'HttpError'
  declare readonly status: number
  /** For the answer. */
  declare readonly headers: Headers

  constructor(
    status: number,
    message?: string,
    options?: { cause?: unknown; headers?: HeaderValues },
  ) {
    super(message, options)
    if (!(status >= 400 && status < 600)) invalid('status', status, 'use one from 400 to 599')
    this.status = status
    this.headers = new Headers(options?.headers)
  }
}
