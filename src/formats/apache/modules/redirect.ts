// mod_alias's `Redirect` and `RedirectMatch`.
import type { Task } from '../../../http/task.ts'
import type { Action } from '../../../rules/actions/action.ts'
import type { Rule } from '../../../rules/rule.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  createRuleList,
  type DirectiveParser,
  type Directives,
  listDirective,
  originOf,
} from '../config/context.ts'
import { keyOfPattern } from '../config/plain-patterns.ts'
import { settingOf } from '../config/section.ts'
import { parseStringExpression } from '../expressions/words.ts'
import { MASK, ownUrl, refuseEscape, refuseOtherSite } from '../request/inserted-text.ts'
import { escapePath } from '../request/paths.ts'
import { type ApacheRequest, isRedirect, type Status } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'
import { redirectWarnings } from './mistakes.ts'
import {
  appendRest,
  fillTarget,
  runFirstMatch,
  runForSection,
  sourceCondition,
} from './path-rules.ts'

const NAMED_STATUSES = new Map([
  ['permanent', 301],
  ['temp', 302],
  ['seeother', 303],
  ['gone', 410],
])

const IS_URL = /^(?:\/|[a-z][a-z\d+.-]*:)/i
const SAFE_SCHEME = /^(?!javascript:|data:)[a-z][a-z\d+.-]*:/i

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
    section.redirects ??= createRuleList(context)
    const key = isPattern
      ? keyOfPattern(source)
      : { path: source.includes('//') ? mergeSlashes(source) : source, hasSubpaths: true }
    if (key) section.redirects.defer(key, parse)
    else section.redirects.add(parse())
  }

function readStatus(word: string): number | undefined {
  if (!/^\d/.test(word)) return NAMED_STATUSES.get(word.toLowerCase())
  return /^[3-5]\d\d$/.test(word) ? Number(word) : rejectRule(`"${word}" is no status: write 301`)
}

/** Apache escapes the path of a pattern's target, and leaves the query and the fragment alone. */
function patternTarget(r: ApacheRequest, target: string): string {
  const { text } = fillTarget(r, target)
  // A browser takes `https:evil.test` for another site, although it has no slashes.
  if (!IS_URL.test(target) && /^[a-z][a-z\d+.-]*:(?!\/\/)/i.test(text)) refuseOtherSite()
  return text.replace(/^[^?#]*/, escapePath)
}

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
      r.outcome = SAFE_SCHEME.test(url) ? { status, location } : { status: 500 }
    },
    describe: () => ({ kind: 'redirect', status, isOpen }),
  }
}

export const REDIRECT_DIRECTIVES: Directives = {
  redirect: redirectParser(false, 302),
  redirecttemp: redirectParser(false, 302),
  redirectpermanent: redirectParser(false, 301),
  redirectmatch: redirectParser(true, 302),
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
