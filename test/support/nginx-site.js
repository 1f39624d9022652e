// An app that runs an nginx config over files whose bodies are their own paths.
import { memoryFiles, serveFiles } from '../../src/files/index.ts'
import { nginxConfig } from '../../src/formats/nginx/index.ts'
import { Router } from '../../src/index.ts'

/** Stands in for an upstream, and tells what it was sent. */
export function echoUpstream({ request }) {
  const headers = JSON.stringify(Object.fromEntries(request.headers))
  const target = request.url.replace(/^\w+:\/\/[^/]*/, '')
  const init = { status: target.endsWith('/missing') ? 404 : 200, headers: { 'x-got': headers } }
  if (target.endsWith('/moved')) {
    init.status = 302
    init.headers.location = `http://${request.headers.get('host') ?? new URL(request.url).host}/v1/there`
  }
  return new Response(`upstream ${target}`, init)
}

export function nginxSite(config, { paths = [], clientIp = '127.0.0.1', router, ...options } = {}) {
  const files = memoryFiles(Object.fromEntries(paths.map((path) => [path, path])))
  const setAddress = (c, next) => {
    c.clientIp = clientIp
    return next()
  }
  return new Router(router)
    .pre(Object.assign(setAddress, { neverDeniesAccess: true }), nginxConfig(config, options))
    .notFound(serveFiles(files, { html: 'none', notFound: 'none' }))
}

export const fetchFrom = (app, url, init) =>
  app.fetch(new Request(url.startsWith('/') ? `http://a.test${url}` : url, init))

/** Gives the status, followed by the redirect's target or by the body. */
export async function ask(app, url, init) {
  const response = await fetchFrom(app, url, init)
  const location = response.headers.get('location')?.replace('http://a.test/', '/')
  // workerd warns about `text()` on application/octet-stream, which is the default type of `return`.
  const body = new TextDecoder().decode(await response.arrayBuffer())
  return `${response.status} ${location ?? body}`
}
