// Decides where the requests for an address go: to its entry in `upstreams`, to the address itself,
// or nowhere.
import { type Address, hostOf, isSocket, parseAddress, reachOf } from './address.ts'
import type { Destination, UpstreamEntries } from './option.ts'

export interface Upstream {
  /** The scheme and host as the config has them, such as `http://api:3000`, or else `php`. */
  address: string
  /** The `Host` that the server would send by default, which is nginx's `$proxy_host`. */
  host: string
  /** Where requests go. Without one, they get 502. */
  destination: Destination | undefined
  /** Why there is no destination, as "what is wrong: what to do". */
  problem?: string
  /** The destination is from `upstreams`, and not from the config. */
  isMapped?: boolean
  /** The config's own address is used, and is one like `localhost` that a deployed Worker cannot reach. */
  isLocal?: boolean
  /** The server would have spoken FastCGI, which tells the upstream the client's address and URL. */
  isFastCgi?: boolean
}

/** The servers of each `upstream` block or balancer, by its name in lower case. List backups last. */
export type UpstreamBlocks = ReadonlyMap<string, readonly string[]>

// `fetch` reaches a WebSocket server by its HTTP address.
const HTTP_SCHEMES = new Map([
  ['http', 'http'],
  ['https', 'https'],
  ['ws', 'http'],
  ['wss', 'https'],
  ['h2c', 'http'],
  ['h2', 'https'],
  ['balancer', 'http'],
])

/**
 * Resolves a scheme and a host, or a socket. Another protocol than HTTP, such as `uwsgi://app:3031`,
 * always needs an entry. Of a block's servers, the first that can be reached gets every request.
 */
export function resolveUpstream(
  entries: UpstreamEntries,
  written: string,
  blocks?: UpstreamBlocks,
): Upstream {
  const address = parseAddress(written)
  if (!address) {
    const problem = 'its upstream is not an address: write one like http://api.example.com:8080'
    return { address: written, host: '', destination: undefined, problem }
  }
  if (address.scheme === 'fcgi') return resolveFastCgi(entries, written, blocks)
  const host = isSocket(address) ? 'localhost' : hostOf(address)
  const servers = serversOf(address, blocks)
  const mapped = findEntry(entries, [address, ...(servers ?? [])])
  if (mapped) return { address: written, host, destination: mapped, isMapped: true }

  for (const server of servers ?? [address]) {
    const scheme = HTTP_SCHEMES.get(server.scheme ?? 'http')
    if (!scheme || isSocket(server) || reachOf(server) === 'docker') continue
    const destination = new URL(`${scheme}://${hostOf(server)}`).origin
    return { address: written, host, destination, isLocal: reachOf(server) === 'local' }
  }
  return { address: written, host, destination: undefined, problem: needsEntry(hostOf(address)) }
}

/** Resolves a FastCGI server by its own entry, or else by `php`. Without an address, only `php` counts. */
export function resolveFastCgi(
  entries: UpstreamEntries,
  written = 'php',
  blocks?: UpstreamBlocks,
): Upstream {
  const address = parseAddress(written)
  const addresses = address ? [address, ...(serversOf(address, blocks) ?? [])] : []
  const destination = findEntry(entries, addresses) ?? entries.get('php')
  const upstream = { address: written, host: '', destination, isFastCgi: true }
  return destination ? { ...upstream, isMapped: true } : { ...upstream, problem: needsEntry('php') }
}

/** Returns the servers of the block that an address names, or undefined if it names no block. */
function serversOf(address: Address, blocks: UpstreamBlocks | undefined): Address[] | undefined {
  return blocks?.get(hostOf(address))?.flatMap((text) => {
    const server = parseAddress(text)
    if (!server) return []
    // nginx gives a block's server port 80 by default, even under https.
    return server.scheme
      ? server
      : {
          ...server,
          scheme: address.scheme,
          port: isSocket(server) ? undefined : (server.port ?? '80'),
        }
  })
}

function findEntry(entries: UpstreamEntries, addresses: Address[]): Destination | undefined {
  for (const { scheme = 'http', name, port } of addresses) {
    const defaultPort = HTTP_SCHEMES.get(scheme) === 'https' ? 443 : 80
    const destination = entries.get(`${name}:${port ?? defaultPort}`) ?? entries.get(name)
    if (destination) return destination
  }
  return undefined
}

const needsEntry = (key: string): string =>
  `its requests get 502, because ${key === 'php' ? 'PHP does not run here' : `"${key}" cannot be reached from here`}: map "${key}" to an origin or a handler in the upstreams option`
