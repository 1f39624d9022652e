// mod_proxy's `ProxyPass`, which decides that a request goes to an upstream. proxy-send.ts sends it
// there, and proxy-reverse.ts maps the response's URLs back.
import type { Task } from '../../../http/task.ts'
import type { Action } from '../../../rules/actions/action.ts'
import { runBlock } from '../../../rules/passes/block.ts'
import type { RuleWarning } from '../../../rules/rule.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { resolveUpstream } from '../../upstreams/index.ts'
import {
  type Context,
  createRuleList,
  type DirectiveParser,
  type Directives,
  listDirective,
  originOf,
  requireServerConfig,
} from '../config/context.ts'
import { settingOf } from '../config/section.ts'
import { originOfUrl } from '../request/paths.ts'
import { type ApacheRequest, type Status, takeOutcome } from '../request/request.ts'
import { splitOnce, takeOnOff, takeWords } from '../syntax/words.ts'
import { missingUpstream } from './mistakes.ts'
import { appendRest, fillTarget, runForSection, sourceCondition } from './path-rules.ts'
import { escapeForProxy, type ProxyTarget } from './proxy-target.ts'

/** Builds the target for a URL whose path is already escaped. */
export function proxyTargetFor(
  url: string,
  query: string | undefined,
  { load }: Context,
): ProxyTarget {
  const origin = originOfUrl(url)
  const path = url.slice(origin.length).replace(/^\/?/, '/')
  const upstream = resolveUpstream(load.upstreams, origin, load.balancers)
  return { url, upstream, target: query === undefined ? path : `${path}?${query}` }
}

/** Returns a list that gets a warning, once all balancers are known, if the URL cannot be reached. */
export function upstreamWarnings(url: string, { load }: Context): RuleWarning[] {
  const warnings: RuleWarning[] = []
  const origin = originOfUrl(url).replace(/(?:\$\d|%\{REQUEST_URI\})$/, '')
  if (!origin || /[$%]/.test(origin)) return warnings
  load.finalChecks.push(() => {
    const { problem } = resolveUpstream(load.upstreams, origin, load.balancers)
    if (problem) warnings.push(missingUpstream(problem))
  })
  return warnings
}

function proxyAction(
  source: string | undefined,
  url: string,
  settings: string[],
  context: Context,
): Action {
  // `ProxyPass /a !` keeps later lines from taking the path.
  if (url === '!') return { run: () => undefined, describe: () => ({ kind: 'pass' }) }
  if (!originOfUrl(url)) rejectRule('the target is no URL: write one like http://localhost:3000/')
  const seconds = settings.map((setting) => /^timeout=(\d+)$/i.exec(setting)?.[1]).find(Boolean)
  const escapeRest = (r: ApacheRequest, rest: string): string =>
    r.hasEncodedSlash ? rest.split('%2F').map(escapeForProxy).join('%2F') : escapeForProxy(rest)

  function buildUrl(r: ApacheRequest): [string, string | undefined] {
    if (source !== undefined)
      return [appendRest(r, source, url, (rest) => escapeRest(r, rest)), r.query]
    // A pattern's target without a group gets the whole path.
    if (!/\$\d/.test(url)) return [url + escapeRest(r, r.uri), r.query]
    r.match = Object.assign(
      Array.from(r.match ?? [], (group = '') => escapeRest(r, group)),
      { index: 0 },
    )
    const [built, query] = splitOnce(fillTarget(r, url).text, '?')
    return [built, query ?? r.query]
  }
  return {
    run(r: ApacheRequest): undefined {
      r.proxy = proxyTargetFor(...buildUrl(r), context)
      if (seconds) r.proxy.timeout = Number(seconds) * 1000
    },
    describe: () => ({ kind: 'proxy' }),
  }
}

const proxyPass =
  (isPattern: boolean): DirectiveParser =>
  (args, context, directive) => {
    requireServerConfig(context)
    const { section, location } = context
    const words = takeWords(
      args,
      location ? 1 : 2,
      Infinity,
      'ProxyPass /api/ http://localhost:3000/',
    )
    if (location === undefined) {
      if (!section.isServer)
        rejectRule('it is inside a container: move it out, or into a <Location>')
      const [source, url = '', ...settings] = words
      const condition = sourceCondition(source, isPattern, context)
      const action = proxyAction(isPattern ? undefined : source, url, settings, context)
      const warnings = upstreamWarnings(url, context)
      section.proxyPasses ??= createRuleList(context)
      section.proxyPasses.add({ origin: originOf(context, directive), condition, action, warnings })
      return
    }
    const [url, ...settings] = words
    const action = proxyAction(
      typeof location === 'string' ? location : undefined,
      url,
      settings,
      context,
    )
    const run = (r: ApacheRequest): undefined => {
      if (typeof location !== 'string') r.match = location.find(r.uri, 0) ?? undefined
      action.run(r)
    }
    const warnings = upstreamWarnings(url, context)
    section.proxyAll = Object.assign(listDirective(context, directive), {
      action: { ...action, run },
      warnings,
    })
  }

export const PROXY_DIRECTIVES: Directives = {
  proxypass: proxyPass(false),
  proxypassmatch: proxyPass(true),
  proxypreservehost(args, { section }) {
    section.preservesHost = takeOnOff(args)
  },
  proxyaddheaders(args, { section }) {
    section.addsProxyHeaders = takeOnOff(args)
  },
  proxyerroroverride(args, { section }) {
    section.overridesProxyErrors = takeOnOff(args)
  },
  proxytimeout(args, { section }) {
    if (!/^[1-9]\d{0,5}$/.test(args)) rejectRule('write it as ProxyTimeout 60, in seconds')
    section.proxyTimeout = Number(args) * 1000
  },
  balancermember(args, { balancer, load }) {
    const [url] = takeWords(args, 1, Infinity, 'BalancerMember http://10.0.0.1:8080')
    if (!balancer) rejectRule('it belongs to no balancer: put it inside <Proxy balancer://name>')
    load.balancers.set(balancer, [...(load.balancers.get(balancer) ?? []), originOfUrl(url)])
  },
}

/** A `<Location>`'s own line comes first. Then the main server's lines come before a virtual host's. */
export function* applyProxyPasses(r: ApacheRequest): Task<Status | undefined> {
  const rule = settingOf(r, 'proxyAll')
  if (rule) return runForSection(r, rule)
  for (const { proxyPasses } of r.sections) {
    if (!proxyPasses) continue
    r.path = r.uri
    yield* runBlock(proxyPasses.table, r)
    if (r.lastFired >= 0) break
  }
  return takeOutcome(r)
}
