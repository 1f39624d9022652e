import type { IRequest } from 'itty-router'
import { groupEntries } from '../../http/entries.ts'
import { rebuildRequest } from '../../http/rebuild-request.ts'
import { asksForWebSocket } from '../../http/upgrade.ts'
import type { Context } from '../../router/types.ts'

interface Lent {
  /** What the request was built for. */
  line: string
  request: IRequest
  /** The handler has it now, so nobody else will want the body. */
  atHandler: boolean
}

/** One Request per context, since itty's middleware hands values on by writing onto it. */
const lent = /* @__PURE__ */ new WeakMap<object, Lent>()

export function ittyRequest(c: Context, atHandler: boolean): IRequest {
  // Deno and Bun can upgrade only the runtime's own object. Guards never get its untidied URL.
  const upgrades = atHandler && asksForWebSocket(c.request)
  const line = `${c.method} ${c.url} ${c.route} ${upgrades}`
  const earlier = lent.get(c)
  let request = earlier?.request
  if (!request || earlier?.line !== line) {
    const base = upgrades
      ? c.request
      : rebuildRequest(c, atHandler ? c.request.body : bodyOnDemand(c))
    const own = { params: { ...c.params }, query: groupEntries(c.query), route: c.route }
    request = Object.assign(base, request, own) as IRequest
  }
  lent.set(c, { line, request, atHandler })
  return request
}

/** A middleware may read the body and must leave it whole, but a clone nobody reads would fill up. */
function bodyOnDemand(c: Context): ReadableStream<Uint8Array> | null {
  if (!c.request.body) return null
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(stream): Promise<void> {
      reader ??= (lent.get(c)?.atHandler ? c.request : c.request.clone()).body?.getReader()
      const chunk = (await reader?.read())?.value
      if (chunk) stream.enqueue(chunk)
      else stream.close()
    },
  }
  return new ReadableStream(source, { highWaterMark: 0 })
}
