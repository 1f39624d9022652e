// Short ways to write Caddy's JSON.
export const respond = (body, status_code, more) => ({
  handler: 'static_response',
  body,
  status_code,
  ...more,
})
export const redir = (to, status_code = 302) => ({
  handler: 'static_response',
  status_code,
  headers: { Location: [to] },
})
export const rewriteTo = (uri) => ({ handler: 'rewrite', uri })
export const header = (response) => ({ handler: 'headers', response })
export const subroute = (...routes) => ({ handler: 'subroute', routes })
export const proxyTo = (dial, more) => ({
  handler: 'reverse_proxy',
  upstreams: [{ dial }],
  ...more,
})
export const FILE_SERVER = { handler: 'file_server' }

/** A string stands for a path. */
export const when = (set, ...handle) => ({
  match: [typeof set === 'string' ? { path: [set] } : set],
  handle,
})
export const always = (...handle) => ({ handle })
export const site = (host, ...routes) => ({
  ...when({ host: [host].flat() }, subroute(...routes)),
  terminal: true,
})
