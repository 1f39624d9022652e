// Keeps a request usable after its answer. Only a request that shows the need gets one of these.
import type { Answer } from '../http/answer.ts'
import { declaredLength, type LazyBody, lazyBody } from '../http/body.ts'
import { answerAfterUpgrade, isClosed } from '../runtime/closing.ts'
import { fetchReadsLate } from '../runtime/fetch.ts'

const MAX_KEPT_BODY = 4 * 1024 * 1024

export class LateUse {
  /** The request may be upgraded. */
  mayUpgrade = false
  readonly #request: Request
  readonly #lent: LazyBody[] = []
  #hasWork = false
  /** Settles when the whole body is in memory. */
  #arrival: Promise<unknown> | undefined

  constructor(request: Request) {
    this.#request = request
  }

  /** The body for a Request that may be read after the answer. */
  lendBody(): ReadableStream | null {
    const request = this.#request
    // Such a body fails when it is read, and leaves the rest of the Request usable.
    if (isClosed(request) || request.bodyUsed) return lazyBody(() => request.body).stream
    // A caller behind a binding may have inflated an encoded body, and kept its length.
    const length = request.headers.has('content-encoding') ? undefined : declaredLength(request)
    if (!length || length > MAX_KEPT_BODY) return request.body
    const lent = lazyBody(() => request.body, length)
    this.#lent.push(lent)
    if (this.#hasWork) this.noteWork()
    return lent.stream
  }

  /** Work will go on after the answer. */
  noteWork(): void {
    this.#hasWork = true
    // Reading a clone draws the body in for the request's other readers. One of them may be at it already.
    if (this.#lent[0] && fetchReadsLate())
      this.#arrival ??= readClone(this.#request).catch(() => {})
  }

  /** Sees each answer on its way out. */
  finish(response: Response): Answer {
    if (this.mayUpgrade) return answerAfterUpgrade(this.#request, response)
    // workerd and Bun drop what is left of the body once the answer is out. One that nobody has
    // begun to read is left alone, since the answer itself may want it.
    if (!this.#hasWork) return response
    const reading = this.#lent.find(({ stream }) => stream.locked)
    return (reading?.readAhead() ?? this.#arrival)?.then(() => response) ?? response
  }
}

const readClone = async (request: Request): Promise<unknown> => request.clone().blob()
