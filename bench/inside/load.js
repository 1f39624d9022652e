// Loading a long list of plain redirects and answering once, against the least that could do so.
import { Router } from 'preroute'
import { redirectsFile } from 'preroute/redirects-file'
import { compareCalls } from './measure.js'

const COUNT = 100_000

function checked(location) {
  if (location !== '/docs/new/77777') throw new Error(`Redirected to ${location}`)
}

function byMap(text, path) {
  const targets = new Map()
  for (const line of text.split('\n')) {
    const [source, target] = line.split(' ')
    targets.set(source, target)
  }
  checked(targets.get(path))
}

function byRouter(text, path, dialect) {
  const app = new Router().pre(redirectsFile(text, { dialect }))
  checked(app.fetch(new Request(`https://example.com${path}`)).headers.get('location'))
}

export const prepare = () => () => {
  const text = Array.from({ length: COUNT }, (_, i) => `/docs/old/${i} /docs/new/${i} 301`).join(
    '\n',
  )
  const path = '/docs/old/77777'
  return compareCalls({
    cloudflare: () => byRouter(text, path, 'cloudflare'),
    netlify: () => byRouter(text, path, 'netlify'),
    map: () => byMap(text, path),
  })
}
