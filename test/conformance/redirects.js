// Asks a `_redirects` file the same of us and of its reference.
import netlify from 'netlify-redirector'

/** Each source as it stands, and spelled in ways that nearly fit. */
export function urlsIn(text) {
  const sources = text.match(/^(?:\/|http)\S*/gm)
  const paths = sources.flatMap((source) =>
    ['', 'a', 'a/b.c/', 'caf%C3%A9'].map((it) => source.replace('*', it)),
  )
  const urls = paths.map((path) => (path.startsWith('/') ? `https://site.test${path}` : path))
  const near = (url) => [
    url,
    `${url}/`,
    url.replace(/\/$/, ''),
    `${url}x`,
    `${url}?a=1`,
    url.replace('/d', '/D'),
  ]
  return [...new Set(urls.flatMap(near))].map((url) => new URL(url))
}

export async function netlifyMatcher(text) {
  // A documented difference: we take a source that is only an origin for its root.
  const matcher = await netlify.parsePlain(text.replace(/^https:\/\/[^/\s]+(?=\s)/gm, '$&/'), {})
  return ({ protocol, host, pathname: path, search }) =>
    matcher.match({
      scheme: protocol.slice(0, -1),
      host,
      path,
      query: search.slice(1),
      getHeader: () => '',
      getCookie: () => '',
    })
}

export async function ours(app, url) {
  const response = await app.request(url)
  if (response.status === 200) return `200 ${(await response.json()).uri}`
  return `${response.status} ${response.headers.get('location')}`
}
