// This folder forwards requests. This file loads `proxy_pass`, `fastcgi_pass` and `upstream`, and
// finds the upstream. request.ts builds what the upstream is sent, and response.ts edits its response.
import { copyWithStatus } from '../../../http/copy-response.ts'
import { type Task, wait } from '../../../http/task.ts'
import { setVariable } from '../../../rules/passes/scope.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  forward,
  resolveFastCgi,
  resolveUpstream,
  resolveVariableUpstream,
  type Upstream,
} from '../../upstreams/index.ts'
import type { Block, Destination, ProxyPass } from '../config/block.ts'
import type { DirectiveType, DirectiveTypes, Loader } from '../config/loader.ts'
import { isRegex } from '../locations/load.ts'
import { type NginxScope, type Outcome, traceDirective } from '../scope.ts'
import type { Directive } from '../syntax/parse.ts'
import { fill, isLiteral, REQUEST_TEXT, shapeOf } from '../variables/template.ts'
import { buildTarget, editRequestHeaders } from './request.ts'
import { receive } from './response.ts'

export function* runProxy(scope: NginxScope, pass: ProxyPass): Task<Outcome> {
  const { c, block } = scope
  traceDirective(scope, pass.directive)
  const destination = pass.destinationFor(scope)
  const { upstream } = destination
  setVariable(scope, 'proxy_host', upstream.host)
  const response = yield* wait(
    forward(c, upstream, {
      target: buildTarget(scope, pass, destination),
      timeout: block.settings.proxyTimeout,
      editRequest: (headers) => editRequestHeaders(scope, pass, headers),
    }),
  )
  const outcome = receive(scope, pass, response)
  const isErrorPage = scope.errorStatus && typeof outcome === 'object' && outcome.status !== 101
  return isErrorPage ? yield* wait(copyWithStatus(outcome, scope.errorStatus as number)) : outcome
}

/** Splits `http://api:3000/v1/` into the address and the URI. A socket's path ends at a colon. */
export function splitUrl(url: string): [address: string, uri: string] {
  const [, socket, host = '', uri = ''] =
    /^(?:((?:\w+:\/\/)?unix:[^:]*):?|((?:[^/]*:\/\/)?[^/?]*))(.*)$/s.exec(url) ?? []
  return [socket ?? host, uri]
}

/** `scheme` is put before an address that is written without one. */
const passDirective = (scheme: '' | 'fcgi://' | 'uwsgi://' | 'scgi://'): DirectiveType => ({
  within: ['location', 'if', 'limit_except'],
  load(directive, block, loader) {
    const { upstreamEntries, upstreamBlocks, variables } = loader
    const [word = ''] = directive.args
    if (!scheme && !/^(?:https?:\/\/|\$)/i.test(word))
      rejectRule('write its URL with http:// or https://')
    const template = variables.parse(word)
    const withScheme = (address: string): string =>
      address.includes('://') ? address : scheme + address
    const resolve = (address: string): Upstream =>
      scheme === 'fcgi://'
        ? resolveFastCgi(upstreamEntries, address, upstreamBlocks)
        : resolveUpstream(upstreamEntries, withScheme(address), upstreamBlocks)

    const [address, uri] = splitUrl(word)
    const fixed = isLiteral(template) ? { upstream: resolve(address), uri } : undefined
    if (fixed?.uri) checkUriIsAllowed(block)
    const resolveBuilt = createResolver(resolve, withScheme, loader)
    function build(scope: NginxScope): Destination {
      const [built, builtUri] = splitUrl(fill(template, scope))
      return { upstream: resolveBuilt(splitUrl(shapeOf(template, scope))[0])(built), uri: builtUri }
    }
    const prefix = block.match?.text ?? ''
    block.proxyPass = {
      directive,
      fixed,
      prefix,
      resolve,
      destinationFor: (scope: NginxScope) => fixed ?? build(scope),
    }
  },
})

function checkUriIsAllowed({ kind, match }: Block): void {
  if (kind === 'location' && !isRegex(match) && match?.modifier !== '@') return
  rejectRule(
    'only a prefix or exact location may have a path after the host: remove that path, and use rewrite … break',
  )
}

/** Resolves a built address by its shape, so that a client cannot choose a host that is not named. */
function createResolver(
  resolve: ProxyPass['resolve'],
  withScheme: (address: string) => string,
  { upstreamEntries, upstreamBlocks }: Loader,
): (shape: string) => (built: string) => Upstream {
  const byShape = new Map<string, (built: string) => Upstream>()
  function create(shape: string): (built: string) => Upstream {
    if (!shape.includes(REQUEST_TEXT)) {
      const upstream = resolve(shape)
      return () => upstream
    }
    // In `http://api$request_uri`, the text at the end is the path.
    const hosts = [shape.replace(/\0+$/, ''), shape.replace(/\0+/g, '*')]
    const choose = resolveVariableUpstream(upstreamEntries, hosts, upstreamBlocks)
    return (built) => choose(withScheme(built))
  }
  return (shape) => {
    // A shape can hold a value such as `$request_id`, so there may be no end of them.
    if (byShape.size > 1000) byShape.clear()
    const resolver = byShape.get(shape) ?? create(shape)
    byShape.set(shape, resolver)
    return resolver
  }
}

export const PROXY_DIRECTIVES: DirectiveTypes = {
  proxy_pass: passDirective(''),
  fastcgi_pass: passDirective('fcgi://'),
  uwsgi_pass: passDirective('uwsgi://'),
  scgi_pass: passDirective('scgi://'),
  upstream: {
    within: ['http'],
    hasBlock: true,
    isDeclaration: true,
    load({ args: [name = ''], block = [] }, _, loader) {
      // The other directives in the block only balance the load and keep connections open.
      const servers = block.filter(
        (inner) => inner.name === 'server' && !inner.args.includes('down'),
      )
      for (const inner of block) {
        loader.attempt(inner, () => {
          if (inner.problem) rejectRule(inner.problem)
          if (inner.name === 'server') loader.variables.refusePlaceholders(inner.args.slice(0, 1))
        })
      }
      const isBackup = ({ args }: Directive): number => Number(args.includes('backup'))
      const addresses = servers
        .sort((a, b) => isBackup(a) - isBackup(b))
        .map(({ args }) => args[0] ?? '')
      loader.upstreamBlocks.set(name.toLowerCase(), addresses)
    },
  },
}
