// `if`: runs a script if a condition holds. Inside a location, the `if` block then also takes the
// location's place. That is why only the last true `if` adds its headers, and why `try_files` is off.
import type { Task } from '../../../http/task.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { labelOf } from '../../../rules/rule.ts'
import { NO_CAPTURES } from '../../../rules/scope.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'

import type { ScriptResult } from '../config/block.ts'
import { createBlock } from '../config/block.ts'
import { type DirectiveTypes, type Loader, ONE_OR_MORE, originOf } from '../config/loader.ts'
import { diskPathOf, lookUpOnDisk, sitePathOf } from '../content/disk-paths.ts'
import { compilePattern, matchPattern } from '../patterns.ts'
import { isRoute, type NginxScope, traceDirective } from '../scope.ts'
import { fill } from '../variables/template.ts'
import { runScript } from './script.ts'

type Test = (scope: NginxScope) => boolean | Task<boolean>

export const IF_DIRECTIVES: DirectiveTypes = {
  if: {
    within: ['server', 'location'],
    args: ONE_OR_MORE,
    hasBlock: true,
    load(directive, parent, loader) {
      const test = parseCondition(directive.args, loader)
      const block = loader.fill(createBlock('if', directive, parent))

      function* run(scope: NginxScope): Task<ScriptResult> {
        const result = test(scope)
        if (!(typeof result === 'boolean' ? result : yield* result)) {
          traceEvent(scope, () => `${labelOf({ origin: originOf(directive) })} is false`)
          return undefined
        }
        traceDirective(scope, directive)
        if (parent.kind === 'location') scope.block = block
        if (block.settings.closedBy) return 403
        return yield* runScript(block, scope)
      }
      parent.script.push({ directive, run, block })
    },
  },
}

function rejectCondition(): never {
  rejectRule(
    'write a condition like ($a), ($a = text), ($a ~ pattern) or (-f $path), with the spaces',
  )
}

function parseCondition(args: string[], { variables, options }: Loader): Test {
  const [first = '', operator, operand = '', extra] = withoutParentheses(args)
  if (/^!?-[fdex]$/.test(first) && operator !== undefined && operand === '') {
    const path = variables.parse(operator)
    return function* (scope) {
      return (yield* exists(scope, first.slice(-1), fill(path, scope))) !== first.startsWith('!')
    }
  }
  if (!/^\$\w+$/.test(first) || extra !== undefined) rejectCondition()
  const subject = variables.parse(first)
  if (operator === undefined) return (scope) => !/^0?$/.test(fill(subject, scope))

  const isNegated = operator.startsWith('!')
  if (operator === '=' || operator === '!=') {
    const other = variables.parse(operand)
    return (scope) => (fill(subject, scope) === fill(other, scope)) !== isNegated
  }
  if (!/^!?~\*?$/.test(operator)) rejectCondition()
  const regex = compilePattern(operand, operator.endsWith('*'), options.engine)
  return (scope) => {
    const matches = matchPattern(scope, regex, fill(subject, scope))
    if (!matches) scope.captures = NO_CAPTURES
    return matches !== isNegated
  }
}

/** The parentheses may be words of their own, or part of the first and the last word. */
function withoutParentheses(args: string[]): string[] {
  if (!args[0]?.startsWith('(') || !args.at(-1)?.endsWith(')')) rejectCondition()
  const words = args[0] === '(' ? args.slice(1) : [args[0].slice(1), ...args.slice(1)]
  const last = words.pop() as string
  return last === ')' ? words : [...words, last.slice(0, -1)]
}

/** Carries out `-f`, `-d`, `-e` or `-x`. A route counts as a file, and no file is executable. */
function* exists(scope: NginxScope, letter: string, diskPath: string): Task<boolean> {
  const entry = yield* lookUpOnDisk(scope, diskPath)
  if (letter === 'd' || letter === 'x') return entry === 'folder'
  if (entry === 'file' || (entry === 'folder' && letter === 'e')) return true
  // `$request_filename.html` must not count, or a route with a param would make any page exist.
  const isOwnPath = diskPath === diskPathOf(scope) || sitePathOf(scope, diskPath) === scope.uri
  return isOwnPath && isRoute(scope, scope.uri)
}
