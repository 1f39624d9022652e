// mod_alias: `Redirect`, `RedirectMatch` and `Alias`.
import type { Task } from '../../../http/task.ts'
import type { Action } from '../../../rules/actions/action.ts'
import { byteRegex } from '../../../rules/conditions/byte-regex.ts'
import type { Condition } from '../../../rules/conditions/condition.ts'
import { runBlock } from '../../../rules/passes/block.ts'
import { traceFired } from '../../../rules/passes/trace.ts'
import type { Rule } from '../../../rules/rule.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  type Context,
  compilePattern,
  type DirectiveParser,
  type Directives,
  listDirective,
  originOf,
  requireServerConfig,
} from '../config/context.ts'
import { keyOfPattern } from '../config/plain-patterns.ts'
import { RuleList } from '../config/rule-list.ts'
import { type Section, settingOf } from '../config/section.ts'
import { parseStringExpression } from '../expressions/words.ts'
import { type Expansion, fillGroups, MASK, ownUrl, refuseEscape } from '../request/inserted-text.ts'
import { escapePath, matchPrefix, normalizePath } from '../request/paths.ts'
import { type ApacheRequest, isRedirect, type Status, takeOutcome } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'
import { warnIfOutsideRoot } from './core.ts'
import { redirectWarnings } from './mistakes.ts'

const NAMED_STATUSES = new Map([
  ['permanent', 301],
  ['temp', 302],
  ['seeother', 303],
  ['gone', 410],
])

const IS_URL = /^(?:\/|[a-z][a-z\d+.-]*:)/i

const redirectParser =
  (isPattern: boolean, defaultStatus: number): DirectiveParser =>
  (args, context, directive) => {
    const words: string[] = takeWords(args, 1, 3, 'Redirect 301 /old /new')
    const written = readStatus(words[0] as string)
    if (written) words.shift()
    const status = written ?? defaultStatus
    const wanted = isRedirect(status) ? 2 : 1
    const { section } = context
    if (!isPattern && !section.isServer && words.length === wanted - 1) {
      const action = redirectAction(status, wholeSectionTarget(words[0] ?? ''), false)
      section.redirectAll = { ...listDirective(context, directive), action }
      return
    }
    if (words.length !== wanted) {
      rejectRule(`write it as Redirect ${wanted === 2 ? '301 /old /new' : `${status} /old`}`)
    }
    const [source = '', target = ''] = words
    if (wanted === 2 && !IS_URL.test(target) && !(isPattern && target.startsWith('$'))) {
      rejectRule(
        'the target is relative, which gives 500 on Apache: start it with "/" or "https://"',
      )
    }
    const parse = (): Rule => ({
      origin: originOf(context, directive),
      condition: sourceCondition(source, isPattern, context),
      action: isPattern
        ? redirectAction(status, (r) => patternTarget(r, target), /\$\d/.test(target))
        : redirectAction(status, (r) => appendRest(r, source, target, escapePath), false),
      warnings: redirectWarnings(source, isPattern, context),
    })
    section.redirects ??= new RuleList(context)
    const key = isPattern ? keyOfPattern(source) : { path: mergeSlashes(source), hasSubpaths: true }
    if (key) section.redirects.defer(key, parse)
    else section.redirects.add(parse())
  }

function readStatus(word: string): number | undefined {
  if (!/^\d/.test(word)) return NAMED_STATUSES.get(word.toLowerCase())
  return /^[3-5]\d\d$/.test(word) ? Number(word) : rejectRule(`"${word}" is no status: write 301`)
}

/** Matches a pattern, or a path and everything below it. `ProxyPass` matches in the same way. */
export function sourceCondition(source: string, isPattern: boolean, context: Context): Condition {
  const onMatch = (r: unknown, match: ApacheRequest['match']): void => {
    ;(r as ApacheRequest).match = match
  }
  if (isPattern) return byteRegex(compilePattern(context, source), { onMatch })
  const prefix = mergeSlashes(source)
  // The pattern is only for the index and for `check`.
  const asPattern = (): Condition => {
    const escaped = prefix.replace(/[^\w/\x80-\xff]/g, '\\$&')
    return byteRegex(
      compilePattern(context, `^${escaped}${prefix.endsWith('/') ? '.*' : '(?:/.*)?'}$`),
    )
  }
  return {
    test: ({ path }) => matchPrefix(path, prefix) >= 0,
    prefilters: () => asPattern().prefilters?.() ?? [],
    describe: () => ({ kind: 'all', of: [asPattern()] }),
  }
}

/** Returns the target with the part of the path that follows the source. */
export function appendRest(
  r: ApacheRequest,
  source: string,
  target: string,
  escapeRest: (rest: string) => string,
): string {
  const rest = escapeRest(r.uri.slice(mergeSlashes(source).length))
  refuseEscape(r, { text: target + rest, masked: target + MASK.repeat(rest.length) })
  return target + rest
}

export function fillTarget(r: ApacheRequest, target: string): Expansion {
  const expansion = fillGroups(target, r.match ?? [])
  refuseEscape(r, expansion)
  return expansion
}

/** Apache escapes the path of a pattern's target, and leaves the query and the fragment alone. */
const patternTarget = (r: ApacheRequest, target: string): string =>
  fillTarget(r, target).text.replace(/^[^?#]*/, escapePath)

function wholeSectionTarget(target: string): (r: ApacheRequest) => string {
  const read = parseStringExpression(target)
  const literalStart = target.replace(/(?:%\{(?!HTTP_HOST|SERVER_NAME)|\$\d).*/, '')
  const readStart = parseStringExpression(literalStart)
  return (r) => {
    const text = read(r)
    refuseEscape(r, { text, masked: readStart(r).padEnd(text.length, MASK) })
    return text
  }
}

function redirectAction(
  status: number,
  build: (r: ApacheRequest) => string,
  isOpen: boolean,
): Action {
  if (!isRedirect(status)) {
    const run = (r: ApacheRequest): undefined => void Object.assign(r, { outcome: { status } })
    return { run, describe: () => ({ kind: 'answer', status }) }
  }
  return {
    run(r: ApacheRequest): undefined {
      const target = build(r)
      const url = target.startsWith('/') ? ownUrl(r, target) : target
      const location = r.query === undefined || url.includes('?') ? url : `${url}?${r.query}`
      r.outcome = /^(?:https?:|(?!javascript:|data:)[a-z][a-z\d+.-]*:)/i.test(url)
        ? { status, location }
        : { status: 500 }
    },
    describe: () => ({ kind: 'redirect', status, isOpen }),
  }
}

const aliasParser =
  (isPattern: boolean, isScript: boolean): DirectiveParser =>
  (args, context, directive) => {
    requireServerConfig(context)
    const [source, target = ''] = takeWords(args, 2, 2, 'Alias /docs /var/www/docs')
    if (!context.section.isServer) rejectRule('it is inside a container: move it out')
    if (!isScript) warnIfOutsideRoot(target, context, directive)
    const run = (r: ApacheRequest): undefined => {
      const path = isPattern ? fillTarget(r, target).text : appendRest(r, source, target, String)
      r.filename = normalizePath(path) ?? '/'
      if (!isPattern) r.alias = { prefix: source, directory: target }
      if (isScript) r.forcedHandler = r.site.php
    }
    context.section.aliases ??= new RuleList(context)
    context.section.aliases.add({
      origin: originOf(context, directive),
      condition: sourceCondition(source, isPattern, context),
      action: { run, describe: () => ({ kind: 'pass' }) },
    })
  }

export const ALIAS_DIRECTIVES: Directives = {
  redirect: redirectParser(false, 302),
  redirecttemp: redirectParser(false, 302),
  redirectpermanent: redirectParser(false, 301),
  redirectmatch: redirectParser(true, 302),
  alias: aliasParser(false, false),
  aliasmatch: aliasParser(true, false),
  scriptalias: aliasParser(false, true),
  scriptaliasmatch: aliasParser(true, true),
}

/** Fires the first rule that matches the URL. An inner section's rules come before an outer one's. */
export function* runFirstMatch(
  r: ApacheRequest,
  listOf: (section: Section) => RuleList | undefined,
): Task<Status | undefined> {
  for (let i = r.sections.length - 1; i >= 0; i--) {
    const list = listOf(r.sections[i] as Section)
    if (!list) continue
    r.path = r.uri
    yield* runBlock(list.table, r)
    if (r.lastFired >= 0) break
  }
  return takeOutcome(r)
}

/** Fires a rule that has no path, because it is for its whole section. */
export function runForSection(r: ApacheRequest, rule: Rule): Status | undefined {
  traceFired(r, rule)
  rule.action.run(r)
  return takeOutcome(r)
}

export function* applyRedirects(
  r: ApacheRequest,
  of: 'server' | 'folders',
): Task<Status | undefined> {
  const rule = settingOf(r, 'redirectAll')
  if (rule) return runForSection(r, rule)
  const isForServer = of === 'server'
  return yield* runFirstMatch(r, ({ isServer = false, redirects }) =>
    isServer === isForServer ? redirects : undefined,
  )
}

export const applyAliases = (r: ApacheRequest): Task<Status | undefined> =>
  runFirstMatch(r, ({ aliases }) => aliases)
