// Chooses the `<VirtualHost>` for a request. The app does not listen on the config's ports, so the
// scheme stands in for the port: https goes to the hosts with TLS, and http to the others.
import type { LayerContext } from '../../../router/layer.ts'
import { comparableName } from '../../../url/host.ts'
import type { Server, Site } from '../config/section.ts'
import { hasWildcard, wildcardsToPattern } from '../syntax/words.ts'

type FindServer = (name: string) => Server | undefined

type Address = Server['addresses'][number]

const hasPort = ({ addresses }: Server, wanted: string): boolean =>
  addresses.some(({ port }) => port === wanted)
const usesTls = (server: Server): boolean => server.usesTls ?? hasPort(server, '443')
const takesAnyPort = (server: Server): boolean =>
  hasPort(server, '*') || (hasPort(server, '80') && hasPort(server, '443'))

/**
 * Leaves out the hosts that may never have been public, such as one on `127.0.0.1:8080` beside one on
 * `*:443`. A test that every address fails is ignored, so a container's `*:8080` still serves.
 */
function keepPublic(hosts: Server[]): Server[] {
  const all = hosts.flatMap(({ addresses }) => addresses)
  const openPorts = new Set(all.filter(({ reach }) => reach === 'anyone').map(({ port }) => port))
  const tests: ((address: Address) => boolean)[] = [
    ({ reach }) => reach !== 'machine',
    ({ reach, port }) => reach === 'anyone' || !(openPorts.has(port) || openPorts.has('*')),
    ({ port }) => ['80', '443', '*'].includes(port),
  ]
  const kept = new Set(
    tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), all),
  )
  return hosts.filter(({ addresses }) => addresses.some((address) => kept.has(address)))
}

export function createServerChoice(site: Site): (c: LayerContext) => Server {
  const { main } = site
  const virtualHosts = keepPublic(site.virtualHosts)
  if (virtualHosts.length === 0) return () => main
  const [chooseForHttp, chooseForHttps] = [false, true].map((isTls) => {
    const fitting = virtualHosts.filter((host) => takesAnyPort(host) || usesTls(host) === isTls)
    const findFitting = indexByName(fitting)
    // A site with only `*:80` is now reached over https, so a name counts for more than the scheme.
    const findAny = indexByName(virtualHosts)
    return (name: string) => findFitting(name) ?? findAny(name) ?? fitting[0] ?? virtualHosts[0]
  }) as [FindServer, FindServer]
  return ({ scheme, host }) =>
    (scheme === 'https' ? chooseForHttps : chooseForHttp)(comparableName(host)) ?? main
}

/** The first server with a matching name wins, whether or not that name has a wildcard. */
function indexByName(servers: Server[]): FindServer {
  const exact = new Map<string, number>()
  const wildcards: [RegExp, number][] = []
  servers.forEach(({ hostNames }, number) => {
    for (const name of hostNames) {
      if (hasWildcard(name)) wildcards.push([new RegExp(`^${wildcardsToPattern(name)}$`), number])
      else if (!exact.has(name)) exact.set(name, number)
    }
  })
  return (name) => {
    const byWildcard = wildcards.find(([regex]) => regex.test(name))?.[1]
    return servers[Math.min(exact.get(name) ?? Infinity, byWildcard ?? Infinity)]
  }
}
