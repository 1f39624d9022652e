// The classic mistakes in nginx configs, and the parts of a config that cannot work here.
import type { RuleWarning } from '../../../rules/rule.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Block } from '../config/block.ts'
import type { Loader } from '../config/loader.ts'
import { folderOf } from '../content/disk-paths.ts'
import { splitUrl } from '../proxy/pass.ts'
import type { Servers } from '../servers/choose.ts'
import { listensOf } from '../servers/listen.ts'
import type { Directive } from '../syntax/parse.ts'
import { isLiteral, literalStart } from '../variables/template.ts'
import { findBypassedGuard } from './bypassed-guard.ts'

export interface Config {
  loader: Loader
  servers: Servers
  siteRoot: string
}

/** A warning, and the directive that it is about. */
export type Mistake = [Directive, RuleWarning]

export function findMistakes(block: Block, config: Config): Mistake[] {
  return [
    findUnusedServer(block, config),
    findDiscardedHeaders(block),
    findBypassedGuard(block),
    findMissingPasswordFile(block),
    findClimbingAlias(block),
    findRootOutsideSite(block, config),
    findMissingNamedLocation(block),
    findWrongSlash(block),
    findMissingUpstream(block, config),
  ].filter((mistake) => mistake !== undefined)
}

const isPrefix = ({ match }: Block): boolean => match?.modifier === '' || match?.modifier === '^~'

function findUnusedServer(server: Block, { servers }: Config): Mistake | undefined {
  if (server.kind !== 'server' || servers.canBeChosen(server)) return undefined
  const port = listensOf(server)[0]?.port
  const problem = `gets no requests, because it does not listen on the config's main public port`
  const fix = `Remove it, or run it in another app with the option { port: ${port} }`
  return [server.directive, { kind: 'hidden-rule', problem, fix }]
}

function findDiscardedHeaders({ settings, parent, script }: Block): Mistake | undefined {
  const own = Object.hasOwn(settings, 'headers') ? settings.headers : undefined
  // A block that only returns, such as the answer to a preflight, sends no page that needs them.
  if (!own?.[0] || script.some(({ returns }) => returns)) return undefined
  // `expires` in the same block takes the place of an inherited caching header.
  const kept = [...own.map(({ name }) => name), ...(settings.expires ? ['cache-control'] : [])]
  const isCaching = (name: string): boolean =>
    /^(?:pragma|expires)$/.test(name) && kept.includes('cache-control')
  const lost = parent?.settings.headers?.filter(
    ({ name }) => !kept.includes(name) && !isCaching(name),
  )
  if (!lost?.length) return undefined
  const names = [...new Set(lost.map(({ directive }) => directive.args[0]))].join(', ')
  const problem = `discards the headers that its block would inherit: ${names}`
  const fix =
    'Repeat those add_header lines in this block, or put them in a file that both blocks include'
  return [own[0].directive, { kind: 'ignored-header', problem, fix }]
}

function findMissingPasswordFile({ settings }: Block): Mistake | undefined {
  const { authBasic, passwordFile, closedBy } = settings
  if (!authBasic || passwordFile || closedBy || !Object.hasOwn(settings, 'authBasic'))
    return undefined
  const problem = 'has no password file, so nginx lets everybody in, and preroute nobody'
  return [
    authBasic.directive,
    { kind: 'bypassed-guard', problem, fix: 'Add auth_basic_user_file beside it' },
  ]
}

function findClimbingAlias(block: Block): Mistake | undefined {
  const { directive, path, replaces } = block.settings.root
  if (!directive || typeof replaces !== 'object' || !Object.hasOwn(block.settings, 'root'))
    return undefined
  const prefix = bytesToText(replaces.prefix)
  if (
    !isPrefix(block) ||
    !isLiteral(path) ||
    prefix.endsWith('/') === literalStart(path).endsWith('/')
  ) {
    return undefined
  }
  if (prefix.endsWith('/')) {
    const problem = `lacks the final slash that its location has, so ${prefix}a.txt is looked for beside the folder`
    return [directive, { kind: 'wrong-target', problem, fix: 'End the alias with a slash' }]
  }
  const problem = `lets ${prefix}../ climb out of its folder on nginx, although preroute refuses such a path`
  return [directive, { kind: 'path-traversal', problem, fix: `Write the location as ${prefix}/` }]
}

/** Certbot's challenges and the stock page for errors are not part of a site that has moved. */
const STOCK_LOCATION = /well-known|50x/

function findRootOutsideSite(block: Block, { siteRoot }: Config): Mistake | undefined {
  const { root } = block.settings
  const isUsed = block.kind === 'server' ? !block.locations?.prefixes.has('/') : !block.proxyPass
  const respondsItself = block.script.some(({ returns, turnsAwayAll }) => returns ?? turnsAwayAll)
  if (!root.directive || !isUsed || respondsItself || STOCK_LOCATION.test(block.match?.text ?? ''))
    return undefined
  const folder = `${folderOf(root)}/`
  if (
    folder.startsWith(`${siteRoot}/`) ||
    (!isLiteral(root.path) && siteRoot.startsWith(folder.slice(0, -1)))
  ) {
    return undefined
  }
  const problem = `is outside ${bytesToText(siteRoot)}, which the site's files stand for, so its files get 404`
  const fix = 'Move those files into the site, or set the root option to a folder that holds both'
  return [root.directive, { kind: 'wrong-target', problem, fix }]
}

function findMissingNamedLocation(block: Block): Mistake | undefined {
  let server = block
  while (server.kind !== 'server' && server.parent) server = server.parent
  const errorPages = Object.hasOwn(block.settings, 'errorPages')
    ? block.settings.errorPages
    : undefined
  for (const { directive } of [
    ...(errorPages ?? []),
    ...(block.tryFiles ? [block.tryFiles] : []),
  ]) {
    const name = directive.args.at(-1) as string
    if (!/^@[^$]*$/.test(name) || server.locations?.named.has(name)) continue
    const problem =
      'leads to a named location that the server does not have, so its requests get 500'
    return [
      directive,
      {
        kind: 'wrong-target',
        problem,
        fix: `Add location ${bytesToText(name)}, or correct the name`,
      },
    ]
  }
  return undefined
}

function findWrongSlash(block: Block): Mistake | undefined {
  const { directive, fixed, prefix = '' } = block.proxyPass ?? {}
  if (
    !directive ||
    !fixed?.uri ||
    !isPrefix(block) ||
    prefix.endsWith('/') === fixed.uri.endsWith('/')
  ) {
    return undefined
  }
  // After `rewrite … break`, nginx ignores the path in `proxy_pass`.
  if (block.script.some(({ rewrites }) => rewrites)) return undefined
  const rest = prefix.endsWith('/') ? 'users' : '/users'
  const problem = bytesToText(`sends ${prefix}${rest} to the upstream as ${fixed.uri}${rest}`)
  const fix = 'End both the location and the URL with a slash, or neither'
  return [directive, { kind: 'wrong-target', problem, fix }]
}

function findMissingUpstream({ proxyPass }: Block, { loader }: Config): Mistake | undefined {
  if (!proxyPass) return undefined
  const { directive, resolve } = proxyPass
  const addresses = possibleValues(directive.args[0] as string, loader).map(
    (url) => splitUrl(url)[0],
  )
  const known = addresses.map((address) => address.replace(/\$(?:request_uri|uri)\b.*/s, ''))
  const cause = known
    .filter((address) => /^[^$]+$/.test(address))
    .map((address) => resolve(address).problem)
    .find(Boolean)
  if (!cause) return undefined
  const [, problem = '', fix = ''] = /^(.*): (.*)$/s.exec(cause) ?? []
  const sentence = fix.charAt(0).toUpperCase() + fix.slice(1)
  return [
    directive,
    { kind: 'missing-upstream', problem: `has no upstream: ${problem}`, fix: sentence },
  ]
}

/** Fills in the values that `set` and `map` give the variables of a word, up to a few levels deep. */
function possibleValues(word: string, loader: Loader, depth = 4): string[] {
  const { assigned, maps } = loader.variables
  for (const { 0: written, 1: name = '', index } of depth > 0
    ? word.matchAll(/\$\{?(\w+)\}?/g)
    : []) {
    const entries = maps.get(name.toLowerCase())?.block?.flatMap(({ args }) => args) ?? []
    const values = [...new Set([...(assigned.get(name.toLowerCase()) ?? []), ...entries])].slice(
      0,
      10,
    )
    if (values.length === 0) continue
    const withValue = (value: string): string =>
      word.slice(0, index) + value + word.slice(index + written.length)
    return values
      .filter(Boolean)
      .flatMap((value) => possibleValues(withValue(value), loader, depth - 1))
  }
  return [word]
}
