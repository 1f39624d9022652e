// Answers of every kind, made without our code. UPSTREAM is defined when this is bundled.

// "hi", gzipped.
const GZIPPED = [31, 139, 8, 0, 0, 0, 0, 0, 0, 3, 203, 200, 4, 0, 172, 42, 147, 216, 2, 0, 0, 0]
const gzip = { 'content-encoding': 'gzip', 'content-type': 'text/html' }

const fetched =
  (kind) =>
  ({ method, headers }) => {
    const passed = [...headers].filter(([name]) => /^(accept-encoding|range)$/.test(name))
    return fetch(`${UPSTREAM}/${kind}`, { method, headers: passed })
  }

export const KINDS = {
  text: () => new Response('héllo'),
  json: () => Response.json({ a: 1 }),
  bytes: () =>
    new Response(new Uint8Array([1, 2, 3]), { headers: { 'content-type': 'image/png' } }),
  blob: () => new Response(new Blob(['a{}'], { type: 'text/css' })),
  file: () => new Response(globalThis.Bun?.file('package.json') ?? 'no file'),
  stream: () => new Response(new Blob(['streamed']).stream().pipeThrough(new TransformStream())),
  blank: () => new Response(''),
  nothing: () => new Response(null),
  'no-content': () => new Response(null, { status: 204 }),
  compressed: () => new Response(new Uint8Array(GZIPPED), { headers: gzip, encodeBody: 'manual' }),
  // Only workerd compresses for such a header.
  'to-compress': () => new Response('hi', 'WebSocketPair' in globalThis ? { headers: gzip } : {}),
  page: fetched('page'),
  chunked: fetched('chunked'),
  stubborn: fetched('stubborn'),
}
