// How the runtimes' `fetch` differs.

/**
 * Deno's fetch decodes gzip and Brotli but keeps the headers that say otherwise. Its server
 * knows that of the fetched Response, and not of a copy. A range is never decoded.
 */
export const hasStaleEncoding = ({ url, status, headers }: Response): boolean =>
  'Deno' in globalThis &&
  url !== '' &&
  status !== 206 &&
  /^(?:gzip|br)$/.test(headers.get('content-encoding') ?? '')

/** After such a request Deno leaves the body as it is, whatever the upstream did. */
export const asksForBodyAsItIs = (sent: Headers): boolean =>
  sent.has('range') || sent.get('accept-encoding') === 'identity'

/** `decompress` is Bun's: it leaves the body as the upstream sent it. */
export const fetchUndecoded = (request: Request): Promise<Response> =>
  fetch(request, { decompress: false } as RequestInit)

/** Only Workers' fetch can carry a WebSocket through. */
export const fetchCarriesWebSockets = (): boolean => 'WebSocketPair' in globalThis
