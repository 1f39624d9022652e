// Chooses the `<VirtualHost>` for a request. The app does not listen on the config's ports, so the
// scheme stands in for the port: https goes to the hosts with TLS, and http to the others.
import type { LayerContext } from '../../../router/layer.ts'
import { comparableName } from '../../../url/host.ts'
import type { Server, Site } from '../config/section.ts'
import { hasWildcard, wildcardsToPattern } from '../syntax/words.ts'

type FindServer = (name: string) => Server | undefined

const usesTls = (server: Server): boolean => server.usesTls ?? server.ports.includes('443')
const takesAnyPort = ({ ports }: Server): boolean =>
  ports.includes('*') || (ports.includes('80') && ports.includes('443'))

export function createServerChoice({ main, virtualHosts }: Site): (c: LayerContext) => Server {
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
