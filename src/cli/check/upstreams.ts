// Finds the upstreams of an Apache or nginx site that will fail for reasons which the loaders cannot
// know: the site has PHP scripts and nothing to run them, or it is deployed to Workers.
import { join } from 'node:path'
import { parseUpstreams, resolveUpstream } from '../../formats/upstreams/index.ts'
import { isPhpFile } from '../../formats/web-server/site-files.ts'
import type { Rule } from '../../rules/rule.ts'
import type { Step } from '../../steps/metadata.ts'
import { displayPath } from '../paths.ts'
import type { LoadedRules, LoadedSite, Problem } from '../site/types.ts'
import { rewordServerAdvice } from '../site/web-server/advice.ts'

export const findServerRules = ({ parts }: LoadedSite): LoadedRules | undefined =>
  parts.rules.find(({ set }) => set.server)

const rulesOf = (loaded: LoadedRules | undefined): readonly Rule[] =>
  (loaded?.step as Step | undefined)?.metadata?.rules ?? []

/** Returns the loader's warnings about missing upstreams. */
export const listMissingUpstreams = (site: LoadedSite): string[] =>
  rulesOf(findServerRules(site))
    .flatMap(({ warnings }) => warnings ?? [])
    .filter(({ kind }) => kind === 'missing-upstream')
    .map(({ problem }) => problem)

/** Whether the config sends requests for PHP files to an upstream. */
export function passesPhpOn(site: LoadedSite): boolean {
  const loaded = findServerRules(site)
  if (loaded?.set.format !== 'nginx') return loaded !== undefined
  return rulesOf(loaded).some(({ origin }) => origin.text.startsWith('fastcgi_pass'))
}

export function findUpstreamProblems(site: LoadedSite, isForWorkers: boolean): Problem[] {
  const loaded = findServerRules(site)
  if (!loaded) return []
  return [
    ...findUnservedPhp(site, loaded),
    ...(isForWorkers ? findLocalUpstreams(site, loaded) : []),
  ]
}

/** Apache runs a script without any directive that says so, so no rule may have a warning. */
function findUnservedPhp(site: LoadedSite, { set }: LoadedRules): Problem[] {
  const scripts = set.server?.scripts.filter(isPhpFile) ?? []
  const script = scripts.find((path) => path === '/index.php') ?? scripts[0]
  if (!script || set.format === 'nginx' || site.parts.upstreams.php) return []
  if (listMissingUpstreams(site).some((problem) => problem.includes('PHP'))) return []
  return [
    {
      kind: 'missing-upstream',
      message: "Requests for the site's PHP scripts get 502, because PHP does not run here",
      mend: rewordServerAdvice('Map "php" to an origin or a handler in the upstreams option'),
      file: displayPath(join(site.layout.published ?? site.root, script)),
      line: undefined,
      rule: undefined,
    },
  ]
}

// Captures the scheme and the host of the URL in a directive that proxies.
const PROXY_TARGET =
  /^(?:proxy_pass|ProxyPass(?:Match)?|RewriteRule(?=.*[[,](?:P|proxy)[,\]]))\s.*?\b((?:http|ws)s?:\/\/[^\s/;"'$%]+)/is

function findLocalUpstreams(site: LoadedSite, loaded: LoadedRules): Problem[] {
  const entries = parseUpstreams('withSite', site.parts.upstreams)
  const blocks = loaded.set.source.server?.upstreamBlocks
  const isLocal = (origin: unknown): origin is string =>
    typeof origin === 'string' && resolveUpstream(new Map(), origin).isLocal === true
  const problem = (origin: string): Pick<Problem, 'kind' | 'message'> => ({
    kind: 'local-upstream',
    message: `A deployed Worker cannot reach ${origin}, which is on the old server's machine or network`,
  })

  const inConfig = rulesOf(loaded).flatMap(({ origin }): Problem[] => {
    const address = PROXY_TARGET.exec(origin.text)?.[1]
    const upstream = address ? resolveUpstream(entries, address, blocks) : undefined
    if (!upstream?.isLocal) return []
    const advice = `Map "${upstream.host}" to an origin or a handler in the upstreams option`
    const mend = rewordServerAdvice(advice)
    const destination = String(upstream.destination)
    return [{ ...problem(destination), mend, ...site.locate(origin), rule: origin.text }]
  })
  const { path = site.root, app = path, upstreams = {} } = site.layout.settings
  const inSettings = [...entries].flatMap(([name, origin]): Problem[] => {
    if (!isLocal(origin)) return []
    const mend = `Give "${name}" a public origin in "upstreams" before you deploy`
    const file = displayPath(upstreams[name] === site.parts.upstreams[name] ? path : app)
    return [{ ...problem(origin), mend, file, line: undefined, rule: undefined }]
  })
  return [...inConfig, ...inSettings]
}
