// `RewriteCond`. A rule's conditions must all hold, except that `[OR]` joins one with the next.

import { andThen } from '../../../../http/maybe-promise.ts'
import type { Condition, MatchResult } from '../../../../rules/conditions/condition.ts'
import { allOf, anyOf } from '../../../../rules/conditions/logic.ts'
import type { Dimension, PartitionKey } from '../../../../rules/index/prefilter.ts'
import { traceEvent } from '../../../../rules/passes/trace.ts'
import { labelOf, type RuleOrigin } from '../../../../rules/rule.ts'
import { bytesToText, lowerCaseAscii } from '../../../../url/bytes.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import { type Context, compilePattern } from '../../config/context.ts'
import { compare, testFile, toInteger } from '../../expressions/operators.ts'
import { conditionOf, parseExpression } from '../../expressions/parse.ts'
import type { Expansion } from '../../request/inserted-text.ts'
import type { ApacheRequest } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { splitRewriteWords } from '../../syntax/words.ts'
import { splitFlags } from './flags.ts'
import type { RewriteRun } from './state.ts'
import { parseTemplate, type Template } from './template.ts'

export interface RewriteCondition {
  directive: Directive
  input: Template
  test: Test
  isNegated: boolean
  joinsNext: boolean
  /** The one host, query or path for which it holds. The index uses that in a long list. */
  key: PartitionKey | undefined
}

type Test = (input: Expansion, r: ApacheRequest) => MatchResult

export function parseCondition(
  args: string,
  context: Context,
  directive: Directive,
): RewriteCondition {
  const [inputText = '', written, flagsText] = splitRewriteWords(args)
  if (written === undefined) rejectRule('write it as RewriteCond %{HTTP_HOST} ^example\\.com$')
  const flags = splitFlags(flagsText).map(([name]) => name)
  const unknown = flags.find((name) => !/^(?:nc|nocase|or|ornext|nv|novary)$/.test(name))
  if (unknown !== undefined)
    rejectRule(`"${unknown.toUpperCase()}" is no flag of a condition: use NC or OR`)
  const isNegated = written.startsWith('!')
  const pattern = isNegated ? written.slice(1) : written
  const ignoresCase = flags.includes('nc') || flags.includes('nocase')
  const isExpression = inputText.toLowerCase() === 'expr'
  return {
    directive,
    input: parseTemplate(inputText, context, directive),
    test: isExpression
      ? expressionTest(pattern, context)
      : parseTest(pattern, ignoresCase, isNegated, context),
    isNegated,
    joinsNext: flags.includes('or') || flags.includes('ornext'),
    key: isNegated ? undefined : keyOf(inputText, pattern),
  }
}

function expressionTest(text: string, context: Context): Test {
  const expression = parseExpression(text, context)
  return (_, r) => {
    r.match = undefined
    return andThen(expression.test(r), (isTrue) => {
      if (isTrue && r.match)
        Object.assign(r.rewriteRun as RewriteRun, {
          conditionMatch: r.match,
          isConditionFromClient: true,
        })
      return isTrue
    })
  }
}

function parseTest(
  pattern: string,
  ignoresCase: boolean,
  isNegated: boolean,
  context: Context,
): Test {
  if (pattern === '-U') rejectRule('-U cannot be tested here: use -f')
  if (/^-[dfFslLhx]$/.test(pattern)) return ({ text }, r) => testFile(r, pattern[1] as string, text)
  const [, numeric, number = ''] = /^-(eq|ne|lt|le|gt|ge)(.+)$/.exec(pattern) ?? []
  if (numeric) return ({ text }) => compare(toInteger(text), numeric, toInteger(number))
  const [, operator, operand = ''] =
    pattern.length > 1 ? (/^([<>]=?|=)(.*)$/s.exec(pattern) ?? []) : []
  if (operator) {
    const right = operator === '=' && operand === '""' ? '' : operand
    if (ignoresCase)
      return ({ text }) => compare(lowerCaseAscii(text), operator, lowerCaseAscii(right))
    // Without NC, Apache sorts a shorter text before a longer one.
    return ({ text }) =>
      text.length === right.length
        ? compare(text, operator, right)
        : compare(text.length, operator, right.length)
  }
  const regex = compilePattern(context, pattern, ignoresCase)
  return ({ text, masked }, r) => {
    const match = regex.find(text, 0)
    if (!match || isNegated) return match !== null
    const run = r.rewriteRun as RewriteRun
    run.conditionMatch = match
    run.isConditionFromClient = text !== masked
    return true
  }
}

const DIMENSIONS = new Map<string, Dimension>([
  ['%{HTTP_HOST}', ({ c }) => [c.host.toLowerCase()]],
  ['%{QUERY_STRING}', (r) => [((r as ApacheRequest).query ?? '').toLowerCase()]],
  ['%{REQUEST_URI}', (r) => [(r as ApacheRequest).uri.toLowerCase()]],
])

function keyOf(input: string, pattern: string): PartitionKey | undefined {
  const dimension = DIMENSIONS.get(input)
  const literal = dimension && /^\^((?:[\w/=&%-]|\\[./=&-])+)\$$/.exec(pattern)?.[1]
  return literal ? { dimension, value: literal.replaceAll('\\', '').toLowerCase() } : undefined
}

/** Joins a rule's conditions. Under `explain`, each one that fails says so. */
export function joinConditions(
  conditions: RewriteCondition[],
  origin: RuleOrigin,
  isIndexed: boolean,
): Condition[] {
  const groups: Condition[][] = [[]]
  for (const condition of conditions) {
    const traced = tracedCondition(condition, origin)
    const { key } = condition
    groups.at(-1)?.push(key && isIndexed ? { ...traced, partitionKeys: () => [key] } : traced)
    if (!condition.joinsNext) groups.push([])
  }
  // After `[OR]` on the last condition, Apache fires the rule even if no alternative holds.
  if (conditions.at(-1)?.joinsNext) groups.at(-1)?.push(conditionOf(() => true))
  else groups.pop()
  return groups.map((group) => (group.length === 1 ? allOf(group) : anyOf(group)))
}

function tracedCondition(
  { input, test, isNegated, directive }: RewriteCondition,
  origin: RuleOrigin,
): Condition {
  return conditionOf((r) => {
    const value = input(r)
    return andThen(test(value, r), (matches) => {
      if (matches !== isNegated) return true
      traceEvent(r, () => {
        const isSecret = /authorization|cookie/i.test(directive.args)
        const shown = isSecret ? '' : ` for ${JSON.stringify(bytesToText(value.text))}`
        return `${labelOf({ origin })} matches, but line ${directive.line} fails${shown}: ${directive.text}`
      })
      return false
    })
  })
}
