// Finds the upstreams that an Apache or nginx config names, and forwards requests to them.
//
// At start-up, with `upstreams: anObject` in the loader's `checkOptions`:
//
//   const entries = parseUpstreams('nginxConfig', options.upstreams)
//   resolveUpstream(entries, 'http://api:3000')           // the scheme and host, without a path
//   resolveUpstream(entries, 'http://pool', blocks)       // blocks: Map { 'pool' => ['a:80', 'b:80'] }
//   resolveUpstream(entries, 'http://unix:/run/app.sock') // or 'unix:/run/app.sock'
//   resolveFastCgi(entries, 'php:9000', blocks)           // or resolveFastCgi(entries) for a .php file
//   const choose = resolveVariableUpstream(entries, ['api:3000', '*.example.com'], blocks)
//
// None of the resolvers throws. If `upstream.problem` is set, make it a warning of the rule: its
// requests get 502. For each request, in an action whose kind is 'proxy':
//
//   return forward(c, upstream, { target: '/v1/a%20b?x=1', editRequest, editResponse, timeout })
//
// `forward` handles dry runs and WebSockets. It throws an HttpError for its own 502 or 504, which
// an error page can catch, and returns whatever the upstream responds. `sentTarget(c)` is the path
// and query as the client wrote them, for PHP and for a `proxy_pass` without a URI.
//
// option.ts reads the option, address.ts parses and classifies an address, resolve.ts looks it up,
// variable.ts limits the hosts that a request can choose, and forward.ts sends the request, with
// the help of target.ts, headers.ts and handler.ts.
export { type ForwardOptions, forward } from './forward.ts'
export { parseUpstreams, type UpstreamEntries, type Upstreams } from './option.ts'
export { resolveFastCgi, resolveUpstream, type Upstream, type UpstreamBlocks } from './resolve.ts'
export { sentTarget } from './target.ts'
export { resolveVariableUpstream } from './variable.ts'
