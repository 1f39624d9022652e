// Picks the server for a request by its scheme, port and host. A host's main server is the most
// important one that serves it. That server takes the requests that no other server listens for,
// so a request cannot avoid all routes by naming an odd port or by using plain HTTP.

import { isLeftToFiles } from '../../../files/app-files.ts'
import { fileServerRequests } from '../../../files/request-marks.ts'
import type { Layer, LayerContext } from '../../../router/layer.ts'
import { exactHostnameOf, matchesHost, parseHostPattern } from '../../../url/configured-host.ts'
import { comparableName, hostname } from '../../../url/host.ts'
import { byImportance, DEFAULT_PORTS, listensOn, type Scheme, type Server } from './server.ts'

export interface LoadedServer extends Server {
  layer: Layer
}

export function chooseAmong(servers: LoadedServer[]): Layer {
  const candidates = byImportance(servers).map((server) => ({
    ...server,
    namesHost: createHostTest(server.hosts),
  }))
  return (c, next) => {
    const { scheme, host } = c
    const port = Number(host.slice(hostname(host).length + 1)) || DEFAULT_PORTS[scheme as Scheme]
    const naming = candidates.filter((server) => server.namesHost(c))
    const forEveryHost = candidates.filter((server) => server.servesEveryHost)
    const main = naming[0] ?? forEveryHost[0]
    if (!main) return next()

    // On port 80, Caddy redirects a host of an HTTPS site before it tries the routes for every host.
    const isLeftToMain = naming.length > 0 && port === DEFAULT_PORTS.http
    const eligible = isLeftToMain ? naming : [...naming, ...forEveryHost]
    const server = eligible.find((candidate) => listensOn(candidate, scheme, port)) ?? main
    if (server === main) return server.layer(c, next)

    // The app's routes and files are behind the main server's guards. Another server passes a
    // request on only from its own `file_server` to the files, and otherwise sends Caddy's empty 200.
    return server.layer(c, () => {
      if (!fileServerRequests.has(c.request)) return new Response()
      return isLeftToFiles(c) ? next() : new Response(null, { status: 404 })
    })
  }
}

/** Exact names are looked up in one step, since a server may have thousands of sites. */
function createHostTest(hosts: string[]): (c: LayerContext) => boolean {
  const patterns = hosts.flatMap((host) => parseHostPattern(host) ?? [])
  const exactNames = new Set(patterns.map(exactHostnameOf))
  const wildcards = patterns.filter((pattern) => !exactHostnameOf(pattern))
  return ({ host, scheme }) =>
    exactNames.has(comparableName(host)) ||
    wildcards.some((pattern) => matchesHost(pattern, host, scheme))
}
