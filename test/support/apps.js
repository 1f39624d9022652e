import { Router } from 'preroute'

export const ok = () => new Response('ok')

/** A handler that answers with this text. */
export const says = (text) => () => new Response(text)

/** A Request as workerd, Deno or Bun may hand it over: with a URL that nobody has tidied. */
export function rawRequest(url, init) {
  const request = new Request('http://localhost/', init)
  return Object.defineProperty(request, 'url', { value: url })
}

/** Deno's second argument. */
export const fromPeer = (hostname) => ({ remoteAddr: { hostname } })

/** An app of these steps that answers every request with what the steps made of it. */
export function appOf(steps, options) {
  return new Router(options).pre(...[steps].flat(), (c) => {
    const { method, scheme, host, path, search, clientIp } = c
    return Response.json({ method, scheme, host, path, search, clientIp, uri: path + search })
  })
}

/** What the steps make of a request: the context's values, or their own status and location. */
export async function through(steps, target, init, env) {
  const url = target.startsWith('/') ? `http://site.test${target}` : target
  const response = await appOf(steps).fetch(rawRequest(url, init), env)
  if (response.status === 200) return response.json()
  return { status: response.status, location: response.headers.get('location') ?? undefined }
}

export const textOf = async (answer) => (await answer).text()
export const jsonOf = async (answer) => (await answer).json()
export const statusOf = async (answer) => (await answer).status
export const headerOf = async (answer, name) => (await answer).headers.get(name)

/** Request options with a body that arrives in these chunks and has no length. */
export function streamed(chunks, headers) {
  const queue = chunks.map((it) => (typeof it === 'string' ? new TextEncoder().encode(it) : it))
  const body = new ReadableStream({
    pull: (controller) =>
      queue.length > 0 ? controller.enqueue(queue.shift()) : controller.close(),
  })
  return { method: 'POST', headers, body, duplex: 'half' }
}
