// Decides which of a config's ports are public. nginx knows the port on which a connection arrived,
// but the app has one socket, and the port in `Host` is whatever the client claims. So one port stands
// for http and one for https. Any other may never have been public, and gets no requests.
import { invalid } from '../../../config/checks.ts'
import type { Block, Listen } from '../config/block.ts'
import { listensOf } from './listen.ts'
import { hasSite, roleOf } from './roles.ts'

/** The servers that listen on one port. There is at least one. */
export interface Port {
  number: Listen['port']
  servers: Block[]
  defaultServer: Block
}

/** Returns the public ports. At least one is defined. `onlyPort` is the `port` option. */
export function publicPorts(servers: Block[], onlyPort?: number): { plain?: Port; tls?: Port } {
  const all = servers.flatMap(listensOf)
  const listens = widestOf(all.filter(({ port }) => !onlyPort || port === onlyPort))
  if (listens.size === 0) {
    const ports = [...new Set(all.map(({ port }) => port))].join(' or ')
    invalid('nginxConfig port', onlyPort, `use a port that a server listens on: ${ports}`)
  }

  function choosePort(candidates: Listen['port'][], usual: number): Port | undefined {
    const number = candidates.includes(usual) ? usual : candidates[0]
    if (number === undefined) return undefined
    const isHere = (listen: Listen): boolean => listens.has(listen) && listen.port === number
    const here = servers.filter((server) => listensOf(server).some(isHere))
    const marked = here.find((server) => listensOf(server).some((at) => isHere(at) && at.isDefault))
    return { number, servers: here, defaultServer: marked ?? (here[0] as Block) }
  }
  const numbers = [...listens].map(({ port }) => port)
  // In nginx, `ssl` on one `listen` turns TLS on for every server of that port.
  const tlsNumbers = [...listens].filter(({ isTls }) => isTls).map(({ port }) => port)
  const plainNumbers = numbers.filter((port) => !tlsNumbers.includes(port))
  const [plain, tls] = [choosePort(plainNumbers, 80), choosePort(tlsNumbers, 443)]
  if (!plain || !tls || (plain.number === 8080 && tls.number === 8443)) return { plain, tls }

  // If both ports look internal, the one that the config names first is kept.
  const isPlainFirst = numbers.indexOf(plain.number) < numbers.indexOf(tls.number)
  if (looksInternal(tls, plain) && (isPlainFirst || !looksInternal(plain, tls))) return { plain }
  return looksInternal(plain, tls) ? { tls } : { plain, tls }
}

/** Leaves out loopback if there is any other address, and a private address if its port has a public one. */
function widestOf(listens: Listen[]): Set<Listen> {
  const remote = listens.filter(({ reach }) => reach !== 'machine')
  const open = new Set(remote.filter(({ reach }) => reach === 'anyone').map(({ port }) => port))
  const widest = remote.filter(({ reach, port }) => reach === 'anyone' || !open.has(port))
  return new Set(widest.length > 0 ? widest : listens)
}

/** An unusual port with a site of its own is not the other port's twin, unless that one redirects to it. */
function looksInternal(port: Port, other: Port): boolean {
  if (port.number === 80 || port.number === 443) return false
  const shared = new Set(other.servers)
  const isRedirectedTo =
    !other.servers.some(hasSite) && other.servers.some((server) => roleOf(server) === 'redirects')
  return !isRedirectedTo && port.servers.some((server) => hasSite(server) && !shared.has(server))
}
