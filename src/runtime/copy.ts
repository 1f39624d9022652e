// What the runtimes lose when a Response is copied.
import { denoRecord } from './deno-record.ts'
import { isDeno, isWorkerd } from './platform.ts'

interface BunApi {
  version: string
  inspect(value: unknown): string
}

const bun = (): BunApi | undefined => Reflect.get(globalThis, 'Bun')

let isForgetful: boolean | undefined

/** Before 1.5, Bun forgets the type and the length of a text or a file that is streamed. */
export const isForgetfulBun = (): boolean =>
  (isForgetful ??= /^1\.[0-4]\./.test(bun()?.version ?? ''))

/** Only Bun's description of a Response tells of such a body without touching it. */
const hasFragileBody = (response: Response): boolean =>
  isForgetfulBun() && /^Response \([1-9]|^ {2}FileRef/m.test(bun()?.inspect(response) ?? '')

let hasRecords: boolean | undefined

/** Deno made it of text or bytes, which a clone shares at a fifth of the cost of a stream. */
const isCheapToClone = (response: Response): boolean =>
  (hasRecords ??= isDeno()) && Boolean(denoRecord(response, 'body')?.source) && !response.url

/** The same Response with headers that can be changed. It may take the body over. */
export function mutableCopy(response: Response): Response {
  if (isCheapToClone(response)) {
    // Until the headers have been asked for, a clone may lose the type that the body implies.
    void response.headers
    return response.clone()
  }
  if (hasFragileBody(response)) {
    // A clone loses the type that a text implies. Bun's headers are never immutable.
    return response.headers.has('content-type') ? response.clone() : response
  }
  // The Response itself as the settings, since only so does workerd keep `encodeBody`.
  return new Response(response.body, response)
}

/** The same body and headers under another status. */
export function underStatus(response: Response, status: number): Response | Promise<Response> {
  const { headers } = response
  if (isWorkerd() && headers.has('content-encoding') && !response.url && response.body) {
    return withEncodingKept(response, status)
  }
  if (!headers.has('content-type') && hasFragileBody(response)) {
    return response.blob().then((body) => new Response(body, { status, headers }))
  }
  return new Response(response.body, { status, headers })
}

/**
 * workerd does not tell whether a body is compressed already or still to be. The pages that get
 * another status are text, so one that does not start as text is compressed.
 */
async function withEncodingKept(response: Response, status: number): Promise<Response> {
  const reader = response.clone().body?.getReader()
  const start = new TextDecoder().decode((await reader?.read())?.value, { stream: true })
  reader?.cancel().catch(() => {})
  const encodeBody = /\uFFFD|(?![\t\n\f\r])\p{Cc}/u.test(start) ? 'manual' : 'automatic'
  return new Response(response.body, {
    status,
    headers: response.headers,
    encodeBody,
  } as ResponseInit)
}
