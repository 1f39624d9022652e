// Why the router or `serveFiles` answers as it does, in words.
import type { Plan } from '../files/plan.ts'
import type { RequestContext } from '../router/context.ts'
import type { Miss } from '../router/resolve.ts'

export function fileReason({ status, location, page, isFallback }: Plan, path: string): string {
  if (location) return `redirects to ${location}`
  if (page) return `sends ${page.path}${isFallback ? `, since no route or file fits ${path}` : ''}`
  return status === 405 ? 'answers only GET and HEAD' : `has no file for ${path}`
}

export function reasonFor(
  { method, path, route, base }: RequestContext,
  { status, location, allowed }: Miss,
): string {
  if (location) {
    const isSlash = location.replace(/\/?(\?.*)?$/, '') === (base + path).replace(/\/$/, '')
    const why = isSlash
      ? `the route has ${path.endsWith('/') ? 'no' : 'a'} trailing slash`
      : 'only the clean path has a route'
    return `The router redirects to ${location}, because ${why}`
  }
  if (status === 200) return `onOptions answers for ${route}`
  if (allowed) return `${path} has routes for ${allowed.join(', ')}, but none for ${method}`
  return status === 404 ? `No route fits ${path}` : `A param of ${route} is not UTF-8`
}
