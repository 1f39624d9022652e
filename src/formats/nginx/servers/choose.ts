// This folder chooses the `server` block for a request. listen.ts loads the blocks, ports.ts picks
// the port that stands for each scheme, and this file chooses among that port's servers by the host.
// host-names.ts matches the names, and roles.ts tells a site from a server that only turns requests away.
import type { Match, Regex, RegexEngine } from '../../../rules/regex/compile.ts'
import { LOOPBACK_HOST } from '../../../url/loopback.ts'
import type { Block } from '../config/block.ts'
import { compilePattern } from '../patterns.ts'
import { HostNames } from './host-names.ts'
import { type Port, publicPorts } from './ports.ts'
import { hasSite, roleOf } from './roles.ts'

export interface Choice {
  server: Block
  /** Why it was chosen, for `explain`. */
  reason: string
  /** Set if a regex in `server_name` matched, whose captures the config can use. */
  pattern?: { regex: Regex; match: Match }
}

/** The names under which platforms publish an app before it has a domain. */
const PREVIEW_HOST = /\.(?:workers\.dev|pages\.dev|deno\.dev|deno\.net)$/

/** The servers of one port, indexed by their names. */
class VirtualHosts {
  readonly servers: Block[]
  readonly defaultServer: Block
  /** The first server that has a site, starting with the default server. */
  readonly site: Block | undefined
  readonly #names = new HostNames<Block>()
  readonly #patterns: { regex: Regex; server: Block }[] = []

  constructor({ servers, defaultServer }: Port, engine?: RegexEngine) {
    this.servers = servers
    this.defaultServer = defaultServer
    this.site = [defaultServer, ...servers].find(hasSite)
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
  /** The server that has the site, whose document root the `files` option stands for by default. */
  readonly main: Block
  readonly #http: VirtualHosts
  readonly #https: VirtualHosts
  readonly #redirecting: Set<Block>

  /** `onlyPort` is the `port` option. */
  constructor(servers: Block[], onlyPort: number | undefined, engine?: RegexEngine) {
    const { plain, tls } = publicPorts(servers, onlyPort)
    // A single port serves both schemes, as it does behind a proxy that ends TLS.
    this.#https = new VirtualHosts((tls ?? plain) as Port, engine)
    this.#http = plain && tls ? new VirtualHosts(plain, engine) : this.#https
    this.main = this.#https.site ?? this.#http.site ?? this.#https.defaultServer
    this.#redirecting = new Set(servers.filter((server) => roleOf(server) === 'redirects'))
  }

  canBeChosen(server: Block): boolean {
    return this.#https.servers.includes(server) || this.#http.servers.includes(server)
  }

  /**
   * Chooses as nginx does, except that a local or preview host is not redirected away from the app.
   * Any client can claim such a host, so it never gets past a server that refuses it.
   * `host` is in lower case, and has no port.
   */
  choose(scheme: string, host: string): Choice {
    const hosts = scheme === 'https' ? this.#https : this.#http
    const named = hosts.findByName(host)
    const reason = 'it is the default, and no server_name matches'
    const choice = named ?? { server: hosts.defaultServer, reason }
    const isRedirected = this.#redirecting.has(choice.server)

    if (LOOPBACK_HOST.test(host)) {
      // A development server has no TLS, so it goes straight to the server that https would get.
      const secure = this.#https.findByName(host)
      if (secure && (isRedirected || !named)) return secure
      if (!isRedirected) return choice
      const { defaultServer } = this.#https
      return standIn(this.#redirecting.has(defaultServer) ? this.main : defaultServer)
    }
    const isPreview = isRedirected && !named && PREVIEW_HOST.test(host)
    return isPreview && hosts.site ? standIn(hosts.site) : choice
  }
}

const standIn = (server: Block): Choice => ({
  server,
  reason: 'a local or preview address skips a server that only redirects',
})
