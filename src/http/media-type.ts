export const URL_ENCODED = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data'

/** The request's content type, in lower case and without parameters. */
export const mediaType = (request: Request): string =>
  (request.headers.get('content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase()
