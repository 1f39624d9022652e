/** What Cloudflare knows of a request. No other runtime sets it. */
export const cfOf = (request: Request): object | undefined => (request as { cf?: object }).cf
