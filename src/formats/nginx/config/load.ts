// This folder turns the tree of directives into blocks with settings, and this file drives that.
// block.ts defines the result. directives.ts has the table of what is supported, harmless.ts lists
// what is passed over, and unsupported.ts deals with the rest. The parser of each directive stands
// beside the code that carries it out, in the other folders.
import { callOnInvalid, RuleError } from '../../reading/invalid-rule.ts'
import { parseUpstreams } from '../../upstreams/index.ts'
import type { WebServerOptions } from '../../web-server/options.ts'
import { createBodyLimit } from '../access/limits.ts'
import { DEFAULT_ROOT } from '../content/disk-paths.ts'
import { BUILT_IN_TYPES, DEFAULT_CHARSET_TYPES } from '../response/content-type.ts'
import { MAIN_FILE } from '../syntax/includes.ts'
import { type Directive, flatten } from '../syntax/parse.ts'
import { builtInVariable } from '../variables/built-in.ts'
import { Variables } from '../variables/index.ts'
import type { Block } from './block.ts'
import { DIRECTIVES, loadDirective } from './directives.ts'
import { isHarmless } from './harmless.ts'
import { type Loader, originOf } from './loader.ts'
import type { Settings } from './settings.ts'
import { createAccessTest } from './unsupported.ts'

/** Loads a config, and returns its servers in the `servers` of the result. There is at least one. */
export function loadConfig(directives: Directive[], options: WebServerOptions): Loader {
  const isWhole = directives.some(({ name, block }) => name === 'http' && block)
  const http = implied('http', isWhole ? unwrapHttp(directives) : wrapInServer(directives))
  const all = flatten([http])
  let mayDenyAccess: ((directive: Directive) => boolean) | undefined

  const loader: Loader = {
    options,
    variables: new Variables(all, builtInVariable),
    upstreamEntries: parseUpstreams('nginxConfig', options.upstreams),
    upstreamBlocks: new Map(),
    zones: new Map(),
    passwordFiles: new Map(),
    servers: [],

    fill(block) {
      const inner = block.directive.block ?? []
      const isDeclaration = ({ name }: Directive) => DIRECTIVES.get(name)?.isDeclaration
      const ordered =
        block.kind === 'http'
          ? [...inner.filter(isDeclaration), ...inner.filter((other) => !isDeclaration(other))]
          : inner
      for (const directive of ordered) {
        loader.attempt(
          directive,
          () => loadDirective(directive, block, loader),
          () => closeBlock(block, directive),
        )
      }
      return block
    },

    attempt(directive, load, close, owner = directive) {
      try {
        load()
      } catch (error) {
        if (!(error instanceof RuleError)) throw error
        mayDenyAccess ??= createAccessTest(all, (name) => DIRECTIVES.has(name))
        // A harmless directive is rejected only if it lacks its ";", and has swallowed the next one.
        const hidesDirective = isHarmless(owner.name)
        const deniesAccess = close !== undefined && (hidesDirective || mayDenyAccess(owner))
        report(directive, error.message, deniesAccess, options)
        if (deniesAccess) close()
      }
    },
  }
  const settings: Settings = Object.create(defaultSettings(isWhole, options))
  // A file in conf.d shares its `http` block with mime.types, so its own `types` add to those.
  if (!isWhole) settings.types = { byExtension: new Map(), hasStockTypes: true }
  const outermost: Block = {
    kind: 'http',
    directive: http,
    parent: undefined,
    settings,
    script: [],
  }
  loader.fill(outermost)
  if (loader.servers.length === 0) loadDirective(implied('server', []), outermost, loader)
  return loader
}

/** Makes up the block that a part of a config is meant to stand in. */
const implied = (name: string, block: Directive[]): Directive => ({
  name,
  args: [],
  block,
  file: undefined,
  line: 1,
})

/** Beside an `http` block, a missing include can hold only settings of the process, so it is dropped. */
const unwrapHttp = (directives: Directive[]): Directive[] =>
  directives.flatMap((directive) => {
    if (directive.name === 'include' && !directive.block) return []
    return directive.name === 'http' && !directive.problem
      ? (directive.block ?? directive)
      : directive
  })

/** Puts a server around directives that have none, apart from those that belong in `http`. */
function wrapInServer(directives: Directive[]): Directive[] {
  if (directives.some(({ name }) => name === 'server')) return directives
  const isOuter = ({ name }: Directive) => DIRECTIVES.get(name)?.isDeclaration
  const inner = directives.filter((directive) => !isOuter(directive))
  return [...directives.filter(isOuter), implied('server', inner)]
}

function closeBlock(block: Block, directive: Directive): void {
  // A server's `if` has no settings of its own, so the whole server is closed.
  const closed = block.kind === 'if' && block.parent?.kind === 'server' ? block.parent : block
  closed.settings.closedBy = directive
}

function report(
  directive: Directive,
  cause: string,
  deniesAccess: boolean,
  { onInvalid }: WebServerOptions,
): void {
  const { file = MAIN_FILE, line, text } = originOf(directive)
  if (!onInvalid) {
    const shown = JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)
    throw new TypeError(`Invalid ${file} line ${line} (${shown}): ${cause}`)
  }
  callOnInvalid(onInvalid, { file, line, text, cause, ...(deniesAccess && { deniesAccess }) })
}

/** A config without `http` is taken to stand in the usual nginx.conf, which sets the media types. */
const defaultSettings = (isWhole: boolean, options: WebServerOptions): Settings => ({
  mergesSlashes: true,
  satisfy: 'all',
  realIpHeader: 'x-real-ip',
  bodyLimit: createBodyLimit(1024 * 1024),
  requestLimitStatus: 503,
  root: DEFAULT_ROOT,
  passesRequestHeaders: true,

  proxyTimeout: options.proxyTimeout,
  hasAbsoluteRedirects: true,
  sendsEtag: true,
  defaultType: isWhole ? 'text/plain' : 'application/octet-stream',
  replacesOnce: true,
  types: BUILT_IN_TYPES,
  indexes: [['index.html']],
  proxyRedirects: ['default'],
  charsetTypes: DEFAULT_CHARSET_TYPES,
  subFilterTypes: ['text/html'],
})
