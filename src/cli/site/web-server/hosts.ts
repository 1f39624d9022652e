// Chooses the host of an Apache or nginx site. A config with several servers gives an unknown host to
// its default server, which often only redirects or refuses. A preview address should show the site.
import { LOOPBACK_HOST } from '../../../url/loopback.ts'
import type { ServerFiles } from '../types.ts'

const isExact = (name: string): boolean => /^[a-z\d][\w.-]*$/.test(name) && name !== 'localhost'

/**
 * @param servers The names of each `server` or `<VirtualHost>`.
 * @param mainNames The names of the one that serves the site's pages.
 * @param chosen The `host` setting.
 */
export function describeHosts(
  servers: string[][],
  mainNames: string[],
  chosen: string | undefined,
): Pick<ServerFiles, 'host' | 'assumption'> {
  // For nginx, `.example.com` is that host and all below it.
  const expand = (name: string): string[] =>
    name.startsWith('.') ? [name.slice(1), `*${name}`] : [name]
  const names = servers.flat().flatMap(expand)
  const domains = new Set(names.filter(isExact).map((name) => name.replace(/^www\./, '')))
  const host = chosen ?? (domains.size === 1 ? mainNames.flatMap(expand).find(isExact) : undefined)
  // With a pattern other than `*.example.com`, only the loader knows which hosts the config names.
  const hasPattern = names.some((name) => /[~*?]/.test(name.replace(/^\*\./, '')))
  if (!host || servers.length < 2 || hasPattern) {
    const hasLocalServer = servers.length > 1 && names.some((name) => LOOPBACK_HOST.test(name))
    if (!chosen || hasLocalServer) return { host }
    // Without `hosts`, only a request for localhost is taken to be for the site's host.
    return { host, assumption: { assumedHost: chosen, assumedScheme: 'https' } }
  }
  const hosts = [...new Set([host, ...names.filter((name) => /^[a-z\d*]/.test(name))])]
  return { host, assumption: { hosts, assumedHost: host, assumedScheme: 'https' } }
}
