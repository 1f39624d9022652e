/** What Cloudflare knows of a request. No other runtime sets it. */
export const cfOf = (request: Request): object | undefined => (request as { cf?: object }).cf

export const cloudflareCountry = (request: Request): string | undefined =>
  (cfOf(request) as { country?: string } | undefined)?.country

/** Cloudflare puts its own wishes into the header, and keeps the client's in `cf`. */
export const acceptedEncodings = (request: Request): string =>
  (cfOf(request) as { clientAcceptEncoding?: string } | undefined)?.clientAcceptEncoding ??
  request.headers.get('accept-encoding') ??
  ''

/** workerd would otherwise compress the body, if a `Content-Encoding` is or will be set. */
export const responseAsItIs = (body: BodyInit, { status, headers }: ResponseInit): Response =>
  new Response(body, { status, headers, encodeBody: 'manual' } as ResponseInit)
