// Builds the engine's Rule for one RewriteRule with its conditions.
import { byteRegex } from '../../../../rules/conditions/byte-regex.ts'
import type { Condition } from '../../../../rules/conditions/condition.ts'
import { allOf } from '../../../../rules/conditions/logic.ts'
import type { Match, Regex } from '../../../../rules/regex/compile.ts'
import type { Rule, RuleWarning } from '../../../../rules/rule.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import { type Context, compilePattern, createRuleList, originOf } from '../../config/context.ts'
import { keyOfPattern } from '../../config/plain-patterns.ts'
import type { RewriteSettings } from '../../config/settings.ts'
import { conditionOf } from '../../expressions/parse.ts'
import { originOfUrl } from '../../request/paths.ts'
import { type ApacheRequest, isRedirect } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { splitRewriteWords } from '../../syntax/words.ts'
import { ENGINE_IS_OFF, folderUrlOf, missingUpstream, patternWarnings } from '../mistakes.ts'
import { upstreamWarnings } from '../proxy.ts'
import { rewriteAction } from './action.ts'
import { joinConditions, type RewriteCondition } from './conditions.ts'
import { type Flags, parseFlags } from './flags.ts'
import type { RewriteRun } from './state.ts'

/** A section's settings, with what is needed only while the section is read. */
export interface RewriteDraft extends RewriteSettings {
  /** The conditions that wait for their rule. Undefined stands for one that is invalid. */
  pending: (RewriteCondition | undefined)[]
  /** The flags of the last rule, if they include `C`. */
  openChain?: Flags | undefined
  /** The last rule had the flag `C`, and was invalid. */
  isChainBroken?: boolean
  /** A rule has changed the URL without ending the list, so later rules may see any text. */
  mayHaveRewritten?: boolean
}

interface WrittenRule {
  args: string
  conditions: RewriteCondition[]
  settings: RewriteDraft
  context: Context
  directive: Directive
}

/** From this rule on, the index also sorts by conditions. `explain` then no longer shows those fail. */
const LONG_LIST = 100

/** Flags and targets that cannot be invalid, so that their rule can be parsed later. */
const PLAIN_FLAGS =
  /^\[(?:(?:R(?:=30[12378]|=permanent)?|L|NC|NE|QSA|QSD|END|G)(?:,(?!\])|(?=\])))+\]$/i
const PLAIN_TARGET = /^[^{]*$/

export function addRule(written: WrittenRule): void {
  const { args, conditions, settings, context } = written
  const [pattern = '', target, flagsText] = splitRewriteWords(args)
  if (target === undefined) rejectRule('write it as RewriteRule ^old$ /new [R=301,L]')
  if (settings.isChainBroken) {
    settings.isChainBroken = false
    rejectRule('it is chained to an invalid rule: correct that line')
  }
  // A rule may be meant for a URL that another rule has built, or for a folder that inherits it.
  settings.rules ??= createRuleList(context, () => !settings.mayHaveRewritten && !settings.options)
  const { rules, openChain, mayHaveRewritten } = settings
  const place = { number: rules.length, openChain, mayHaveRewritten }
  const isPlain =
    conditions.length === 0 && PLAIN_FLAGS.test(flagsText ?? '') && PLAIN_TARGET.test(target)
  const key = isPlain ? keyOfPattern(pattern) : undefined
  if (key) {
    rules.defer(key, () => buildRule(written, pattern, target, parseFlags(flagsText), place))
    settings.openChain = undefined
    settings.mayHaveRewritten ||= !/[[,](?:L|END|G)[,\]]/i.test(flagsText ?? '')
    return
  }
  const flags = parseFlags(flagsText)
  rules.add(buildRule(written, pattern, target, flags, place))
  settings.openChain = flags.isChained ? flags : undefined
  settings.mayHaveRewritten ||= target !== '-' && !endsList(flags)
}

const endsList = ({ isLast, isEnd, isProxy, passesThrough, status }: Flags): boolean =>
  Boolean(isLast || isEnd || isProxy || passesThrough || (status && !isRedirect(status)))

/** Apache leaves these rules out of a subrequest, such as the one for an index file. */
const isLeftOutOfLookups = (flags: Flags): boolean =>
  Boolean(flags.skipsSubrequests || flags.hasRedirectFlag)

/** Where the rule stands in its list. */
interface Place {
  number: number
  openChain: Flags | undefined
  mayHaveRewritten: boolean | undefined
}

function buildRule(
  written: WrittenRule,
  pattern: string,
  target: string,
  flags: Flags,
  place: Place,
): Rule {
  const { conditions, context, directive } = written
  const { number } = place
  const origin = originOf(context, directive)
  const isNegated = pattern.startsWith('!')
  const regex = compilePattern(context, isNegated ? pattern.slice(1) : pattern, flags.ignoresCase)
  const parts = [
    patternCondition(regex, isNegated, flags, context),
    ...joinConditions(conditions, origin, number >= LONG_LIST),
  ]
  // A chained rule is tried only if the rule before it has fired, or has skipped to it.
  if (place.openChain) {
    const isFreeInLookups = isLeftOutOfLookups(place.openChain)
    parts.unshift(
      conditionOf((r) => r.rewriteRun?.nextNumber === number || (isFreeInLookups && r.depth > 0)),
    )
  }

  const nextNumber = flags.maxRounds ? 0 : number + 1 + (flags.skipCount ?? 0)
  const warnings = flags.isProxy ? upstreamWarnings(target, context) : []
  if (!isNegated)
    warnings.push(...patternWarnings(pattern, regex, context, Boolean(place.mayHaveRewritten)))
  return {
    origin,
    condition: allOf(parts),
    action: rewriteAction(
      { target, flags, nextNumber, endsList: endsList(flags) },
      context,
      directive,
    ),
    continues: !endsList(flags),
    continuesAt: nextNumber,
    // The line `RewriteEngine On` may come later in the file.
    get warnings(): RuleWarning[] {
      if (!mayBeOn(context)) return number === 0 ? [ENGINE_IS_OFF] : []
      const { problem } = context.load.site.php
      const isForPhp = !flags.status && !originOfUrl(target) && /^[^?]*\.php(?:[/?]|$)/.test(target)
      return isForPhp && problem ? [...warnings, missingUpstream(problem)] : warnings
    },
  }
}

function patternCondition(
  regex: Regex,
  isNegated: boolean,
  flags: Flags,
  context: Context,
): Condition {
  const onMatch = (r: unknown, match: Match | undefined): void => {
    const run = (r as ApacheRequest).rewriteRun as RewriteRun
    run.ruleMatch = match
    run.conditionMatch = undefined
  }
  const matches = isNegated
    ? conditionOf((r) => {
        onMatch(r, undefined)
        return !regex.find(r.path, 0)
      })
    : byteRegex(regex, { onMatch, samplePrefix: folderUrlOf(context) ?? '' })
  if (!isLeftOutOfLookups(flags)) return matches
  return { ...conditionOf((r) => r.depth === 0 && matches.test(r)), ...describedAs(matches) }
}

const describedAs = (condition: Condition): Omit<Condition, 'test'> =>
  condition.describe
    ? {
        prefilters: () => condition.prefilters?.() ?? [],
        describe: () => ({ kind: 'all', of: [condition] }),
      }
    : {}

/** Whether the section, or one from which it may inherit the setting, turns the engine on. */
function mayBeOn({ section, folder = '', isHtaccess, load: { site } }: Context): boolean {
  if (section.rewrite?.isOn !== undefined) return section.rewrite.isOn
  if (section.isServer) return site.main.section.rewrite?.isOn === true
  if (!isHtaccess || site.hasServerConfig) return true
  return [...folder.matchAll(/\//g)].some(
    ({ index }) => site.htaccess.get(folder.slice(0, index + 1))?.rewrite?.isOn,
  )
}
