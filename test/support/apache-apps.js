// Builds an app from Apache's files. Each of its files has its own path as its body.
import { Router } from 'preroute'
import { apacheConfig, htaccess } from 'preroute/apache'
import { memoryFiles, serveFiles } from 'preroute/files'

export function apacheApp(
  { config, htaccess: folders = {}, files = [] },
  options = {},
  router = new Router(),
) {
  const step =
    config === undefined
      ? htaccess(folders, options)
      : apacheConfig(config, { ...options, htaccess: folders })
  const source = memoryFiles(Object.fromEntries(files.map((path) => [path, path])))
  return router
    .pre(step)
    .notFound(serveFiles(source, { html: 'none', notFound: 'none', precompressed: false }))
}

/** Returns the status, and then the redirect's location or the body. */
export async function ask(app, target, init = {}) {
  const url = target.startsWith('/') ? `http://a.test${target}` : target
  const response = await app.fetch(new Request(url, init), {
    remoteAddr: { hostname: init.ip ?? '127.0.0.1' },
  })
  return `${response.status} ${response.headers.get('location') ?? (await response.text())}`
}
