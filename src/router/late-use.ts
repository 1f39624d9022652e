// Keeps a request usable after its answer. Only a request that shows the need gets one of these.
import type { Answer } from '../http/answer.ts'
import { declaredLength, type LazyBody, lazyBody } from '../http/body.ts'
import { answerAfterUpgrade, isClosed } from '../runtime/closing.ts'

const MAX_KEPT_BODY = 4 * 1024 * 1024

export class LateUse {
  /** The request may be upgraded. */
  mayUpgrade = false
  /** Work goes on after the answer. */
  hasWork = false
  readonly #request: Request
  #lent: LazyBody | undefined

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
    this.#lent = lazyBody(() => request.body, length)
    return this.#lent.stream
  }

  /** Sees each answer on its way out. */
  finish(response: Response): Answer {
    if (this.mayUpgrade) return answerAfterUpgrade(this.#request, response)
    // workerd and Bun drop what is left of the body once the answer is out.
    return this.hasWork && this.#lent ? this.#lent.readAhead().then(() => response) : response
  }
}
