// Loads `server` blocks, and the directives by which choose.ts tells them apart.
import { lowerCaseAscii } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { reachOf } from '../../web-server/reach.ts'
import type { Listen } from '../config/block.ts'
import { type Block, createBlock } from '../config/block.ts'
import { type DirectiveTypes, ONE_OR_MORE, setting } from '../config/loader.ts'
import { compilePattern } from '../patterns.ts'
import { parseFlag, quoted } from '../syntax/values.ts'

const PLAIN_PORT: Listen = { port: 80, isTls: false, isDefault: false, reach: 'anyone' }

const LISTEN_OPTION =
  /^(?:default|default_server|ssl|http2|spdy|quic|proxy_protocol|deferred|bind|reuseport|multipath|\w+=.*|\$.*)$/

export const listensOf = (server: Block): Listen[] => server.listens ?? [PLAIN_PORT]

/** Reads `8080`, `[::]:8080`, `${PORT:-8080}` or `${PORT}`. */
function portOf(address: string): Listen['port'] | undefined {
  const digits = /(?:^|:|:-)(\d+)\}?$/.exec(address)?.[1]
  return digits ? Number(digits) : /\$\{?\w+\}?$/.exec(address)?.[0]
}

export const SERVER_DIRECTIVES: DirectiveTypes = {
  server: {
    within: ['http'],
    args: [0, 0],
    hasBlock: true,
    load(directive, http, loader) {
      const server = loader.fill(createBlock('server', directive, http))
      const hasSslOn = directive.block?.some(({ name, args }) => name === 'ssl' && args[0] === 'on')
      if (hasSslOn) server.listens = listensOf(server).map((listen) => ({ ...listen, isTls: true }))
      loader.servers.push(server)
    },
  },
  listen: {
    within: ['server'],
    args: ONE_OR_MORE,
    load({ args: [address = '', ...options] }, server) {
      const unknown = options.find((option) => !LISTEN_OPTION.test(option))
      if (unknown !== undefined) {
        rejectRule(`${quoted(unknown)} is no option of listen: remove it, or add a missing ";"`)
      }
      const isTls = options.includes('ssl') || options.includes('quic')
      server.listens ??= []
      server.listens.push({
        port: portOf(address) ?? (isTls ? 443 : 80),
        isTls,
        isDefault: options.includes('default_server') || options.includes('default'),
        reach: reachOf(address),
      })
    },
  },
  server_name: {
    within: ['server'],
    args: ONE_OR_MORE,
    load({ args }, server, { options }) {
      for (const name of args) {
        if (name.startsWith('~')) compilePattern(name.slice(1), true, options.engine)
        else if (/^\$[A-Z]/.test(name))
          rejectRule(`${name} has no value: pass it in the env option`)
      }
      const names = args.map((name) => (name.startsWith('~') ? name : lowerCaseAscii(name)))
      server.names ??= []
      for (const name of names) server.names.push(name)
    },
  },
  // `server` reads this old way to turn TLS on, since it may come before `listen`.
  ssl: { within: ['http', 'server'], load: ({ args: [word = ''] }) => void parseFlag(word) },
  ssl_reject_handshake: setting('rejectsTls', parseFlag, ['http', 'server']),
  merge_slashes: setting('mergesSlashes', parseFlag, ['http', 'server']),
  underscores_in_headers: setting('allowsUnderscores', parseFlag, ['http', 'server']),
}
