// This folder chooses the `server` block for a request. listen.ts loads the blocks, and host-names.ts
// matches their names.
//
// nginx chooses by the port on which a connection arrived. Here the app has one socket, and the port
// in `Host` is whatever the client claims. So the scheme decides: https requests go to the servers of
// the config's main TLS port, and http requests to those of its main plain port. A server on any other
// port, which may never have been public, gets no requests.
import { invalid } from '../../../config/checks.ts'
import type { Match, Regex, RegexEngine } from '../../../rules/regex/compile.ts'
import type { Block, Listen } from '../config/block.ts'
import { compilePattern } from '../patterns.ts'
import { HostNames } from './host-names.ts'
import { listensOf } from './listen.ts'

export interface Choice {
  server: Block
  /** Why it was chosen, for `explain`. */
  reason: string
  /** Set if a regex in `server_name` matched, whose captures the config can use. */
  pattern?: { regex: Regex; match: Match }
}

const LOOPBACK_HOST = /(?:^|\.)localhost$|^127\.[\d.]+$|^\[::1\]$|^0\.0\.0\.0$/
/** The names under which platforms publish an app before it has a domain. */
const PREVIEW_HOST = /\.(?:workers\.dev|pages\.dev|deno\.dev|deno\.net)$/

/** The servers that listen on one port. */
class Port {
  readonly servers: Block[]
  readonly defaultServer: Block
  /** The server that has the site itself, as opposed to one that only redirects or refuses. */
  readonly site: Block | undefined
  readonly #names = new HostNames<Block>()
  readonly #patterns: { regex: Regex; server: Block }[] = []

  constructor(all: Block[], accepts: (listen: Listen) => boolean, engine?: RegexEngine) {
    const servers = all.filter((server) => listensOf(server).some(accepts))
    const isDefault = (server: Block): boolean =>
      listensOf(server).some((listen) => accepts(listen) && listen.isDefault)
    this.servers = servers
    this.defaultServer = servers.find(isDefault) ?? (servers[0] as Block)
    this.site = [this.defaultServer, ...servers].find(hasContent)
    for (const server of servers) {
      for (const name of server.names ?? []) {
        if (!name.startsWith('~')) this.#names.set(name, server)
        else this.#patterns.push({ regex: compilePattern(name.slice(1), true, engine), server })
      }
    }
  }

  findByName(host: string): Choice | undefined {
    const reason = 'its server_name matches the host'
    const named = this.#names.get(host)
    if (named) return { server: named, reason }
    for (const { regex, server } of this.#patterns) {
      const match = regex.find(host, 0)
      if (match) return { server, reason, pattern: { regex, match } }
    }
    return undefined
  }
}

export class Servers {
  readonly #plain: Port | undefined
  readonly #tls: Port | undefined

  /** `onlyPort` is the `port` option. */
  constructor(servers: Block[], onlyPort: number | undefined, engine?: RegexEngine) {
    const all = servers.flatMap(listensOf)
    const open = all.some(({ isLocal }) => !isLocal) ? all.filter(({ isLocal }) => !isLocal) : all
    const listens = new Set(onlyPort ? all.filter(({ port }) => port === onlyPort) : open)
    if (listens.size === 0) {
      const ports = [...new Set(all.map(({ port }) => port))].join(' or ')
      invalid('nginxConfig port', onlyPort, `use a port that a server listens on: ${ports}`)
    }
    // In nginx, `ssl` on one `listen` turns TLS on for every server of that port.
    const tlsPorts = new Set([...listens].filter(({ isTls }) => isTls).map(({ port }) => port))
    const ports = [...listens].map(({ port }) => port)

    function mainPort(candidates: number[], usual: number): Port | undefined {
      const main = candidates.includes(usual) ? usual : candidates[0]
      if (main === undefined) return undefined
      return new Port(servers, (listen) => listens.has(listen) && listen.port === main, engine)
    }
    this.#tls = mainPort([...tlsPorts], 443)
    this.#plain = mainPort(
      ports.filter((port) => !tlsPorts.has(port)),
      80,
    )
  }

  /** The server that has the site, whose document root the `files` option stands for by default. */
  get main(): Block {
    return this.#tls?.site ?? this.#plain?.site ?? this.#portFor('https').defaultServer
  }

  canBeChosen(server: Block): boolean {
    return [this.#tls, this.#plain].some((port) => port?.servers.includes(server))
  }

  /** `host` is in lower case, and has no port. */
  choose(scheme: string, host: string): Choice {
    const port = this.#portFor(scheme)
    const named = port.findByName(host)
    const isLoopback = LOOPBACK_HOST.test(host)
    // A development server has no TLS, so a redirect to https would lead nowhere.
    if (named && (!isLoopback || hasContent(named.server))) return named
    const reason = 'it has the site, and the host is a local or preview address'
    if (isLoopback)
      return { server: this.#tls?.findByName(host)?.server ?? named?.server ?? this.main, reason }
    if (PREVIEW_HOST.test(host)) return { server: port.site ?? port.defaultServer, reason }
    return { server: port.defaultServer, reason: 'it is the default, and no server_name matches' }
  }

  /** A config with only one kind of port is used for both schemes, as behind a proxy that ends TLS. */
  #portFor(scheme: string): Port {
    return (scheme === 'https' ? (this.#tls ?? this.#plain) : (this.#plain ?? this.#tls)) as Port
  }
}

/** Whether a server may respond with more than a redirect or a refusal. */
function hasContent({ script, locations, settings }: Block): boolean {
  const endsEveryRequest = (instructions: Block['script'] = []): boolean =>
    instructions.some(({ turnsAwayAll }) => turnsAwayAll)
  if (settings.rejectsTls || endsEveryRequest(script)) return false
  return !endsEveryRequest(locations?.prefixes.get('/')?.script)
}
