// What Vercel and Netlify make of a request, by their own packages, and what we make of it.
import { parseAllHeaders } from '@netlify/headers-parser'
import { parseAllRedirects } from '@netlify/redirect-parser'
import { getTransformedRoutes } from '@vercel/routing-utils'
import netlify from 'netlify-redirector'
import { Router } from 'preroute'
import { vi } from 'vitest'

/** An address in a form that does not depend on how its query is escaped, or how many slashes start its path. */
function spelled(address) {
  const [, start, query = '', fragment = ''] = /^([^?#]*)(?:\?([^#]*))?(#.*)?$/.exec(address)
  const path = start.replace(/^(https?:\/\/[^/]*)?\/+/, '$1/').replace(/^https?:\/\/[^/]*$/, '$&/')
  return `${path}?${new URLSearchParams(query)}${fragment}`
}

const outcome = (status, address, headers) => ({
  status,
  address: spelled(address),
  headers: [...headers].filter(([name]) => !['location', 'vary'].includes(name)),
})

const withQuery = (address, query) =>
  address.replace(/^[^#]*/, (start) => start + (start.includes('?') ? '&' : '?') + query)

/** Asks a step. Rules may name real hosts, so `fetch` only echoes. */
export function asking(step) {
  const echo = (text) => new Response(new TextEncoder().encode(text))
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url) => echo(url))
  const app = new Router().pre(step, (c) => echo(c.path + c.search))
  return async (request) => {
    const response = await app.fetch(request)
    const address = response.headers.get('location') ?? (await response.text())
    return outcome(response.status, address, response.headers)
  }
}

/** What `has` captures, or undefined. Vercel's package does not run it, so this follows its docs. */
function capturesOf({ type, key, value }, request) {
  const url = new URL(request.url)
  const cookies = new URLSearchParams((request.headers.get('cookie') ?? '').replaceAll('; ', '&'))
  const sent = {
    host: () => url.hostname,
    query: () => url.searchParams.get(key),
    header: () => request.headers.get(key),
    cookie: () => cookies.get(key),
  }[type]()
  if (sent === null) return undefined
  if (!value) return { [key]: sent }
  const match = new RegExp(`^(?:${value})$`).exec(sent)
  return match ? { ...(type === 'host' && { host: sent }), ...match.groups } : undefined
}

function fillerFor(route, regex, request, path) {
  const match = regex.exec(path)
  const found = (route.has ?? []).map((it) => capturesOf(it, request))
  const isMissing = (route.missing ?? []).every((it) => !capturesOf(it, request))
  const takesMethod = route.methods?.includes(request.method) ?? true
  if (!match || found.includes(undefined) || !isMissing || !takesMethod) return undefined
  const values = Object.assign({ ...match, ...match.groups }, ...found)
  return (text) => text.replace(/\$(\d+|[a-z]\w*)/gi, (_, name) => values[name] ?? '')
}

/**
 * Runs the routes that Vercel compiles the config into, in the manner of `vercel dev`. Undefined
 * for a config that Vercel refuses.
 */
export function vercelOracle(config, exists = () => false) {
  // It logs each source on which two versions of path-to-regexp differ.
  vi.spyOn(console, 'error').mockImplementation(() => {})
  const { routes, error } = getTransformedRoutes(structuredClone(config))
  if (error) return undefined
  const legacy = getTransformedRoutes({ routes: structuredClone(config.routes) }).routes ?? []
  const isLegacy = (route) => legacy.some((it) => JSON.stringify(it) === JSON.stringify(route))
  const phases = [[], []]
  let phase = 0
  for (const route of routes ?? []) {
    if (route.handle) phase = 1
    else phases[phase].push([route, new RegExp(route.src, isLegacy(route) ? 'i' : '')])
  }

  return (request) => {
    const url = new URL(request.url)
    let [path, query] = [url.pathname, url.search.slice(1)]
    const headers = new Headers()
    for (const list of phases) {
      for (const [route, regex] of list) {
        const fill = fillerFor(route, regex, request, path)
        if (!fill) continue
        if (list === phases[1] && exists(path)) break
        for (const [name, value] of Object.entries(route.headers ?? {})) {
          headers.set(name, fill(value))
        }
        const moved = headers.get('location') ?? (/^http/.test(route.dest) && fill(route.dest))
        if (moved) return outcome(route.status ?? 200, withQuery(moved, query), headers)
        if (route.dest) {
          const [, newPath, newQuery] = /^\/*([^?]*)\??(.*)/.exec(
            withQuery(fill(route.dest), query),
          )
          ;[path, query] = [`/${newPath}`, newQuery]
        }
        if (route.status) return outcome(route.status, `${path}?${query}`, headers)
        if (!route.continue && (!route.check || exists(path))) break
      }
    }
    return outcome(200, `${path}?${query}`, headers)
  }
}

/** Netlify's parsers read the files, and its matcher runs the redirects. */
export async function netlifyOracle({ toml, redirectsFile, headersFile }) {
  const common = { netlifyConfigPath: toml, minimal: false }
  const [parsed, { headers: blocks, errors }] = await Promise.all([
    parseAllRedirects({ ...common, redirectsFiles: redirectsFile ? [redirectsFile] : [] }),
    parseAllHeaders({ ...common, headersFiles: headersFile ? [headersFile] : [] }),
  ])
  const [error] = [...parsed.errors, ...errors]
  if (error) throw error
  const rules = parsed.redirects.map(({ from, query, ...rest }) => ({
    ...rest,
    origin: from,
    params: query,
  }))
  const matcher = await netlify.parseJSON(JSON.stringify(rules), {})

  return (request) => {
    const { protocol, host, pathname: path, search } = new URL(request.url)
    const cookies = new URLSearchParams((request.headers.get('cookie') ?? '').replaceAll('; ', '&'))
    const match = matcher.match({
      scheme: protocol.slice(0, -1),
      host,
      path,
      query: search.slice(1),
      // Netlify's server hands the country and the language over in headers of its own.
      getHeader: (name) =>
        cookies.get({ 'X-Country': 'nf_country', 'X-Language': 'nf_lang' }[name]) ?? '',
      getCookie: (name) => cookies.get(name) ?? '',
    })
    const headers = new Headers()
    for (const { forRegExp, values } of blocks) {
      if (forRegExp.test(path)) for (const pair of Object.entries(values)) headers.set(...pair)
    }
    // The matcher leaves passing the query on to its caller.
    const target = (match?.to ?? path).replace(/^[^?#]*(?=#|$)/, `$&${search}`)
    return { ...outcome(match?.status ?? 200, target, headers), fired: Boolean(match) }
  }
}
