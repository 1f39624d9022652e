import { HttpError } from './http-error.ts'

export const brokenOff = (cause: unknown): HttpError =>
  new HttpError(400, 'The body broke off', { cause })

/** Such a body must not pass for a bad or an empty one, and workerd would clone it as empty. */
export function demandUnread({ bodyUsed }: Request): void {
  if (bodyUsed) throw new TypeError('The body was read already: check it first, or read a clone')
}

/**
 * Yields the chunks of a request's body and leaves the body whole for the handler. The runtime
 * keeps what was yielded until the handler reads it, so stop early.
 */
export async function* peekBody(request: Request): AsyncGenerator<Uint8Array> {
  demandUnread(request)
  const reader = request.clone().body?.getReader()
  if (!reader) return
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value
  } catch (cause) {
    throw brokenOff(cause)
  } finally {
    // Not awaited: one branch of a stream settles its cancel only when the other ends too.
    reader.cancel().catch(() => {})
  }
}
