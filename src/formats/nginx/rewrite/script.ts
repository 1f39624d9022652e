// This folder holds nginx's rewrite module. The `rewrite`, `return`, `if`, `set` and `break`
// directives of a server or a location form its script, which runs from top to bottom before access
// is checked. This file runs a script, and has `set` and `break`.
import type { Task } from '../../../http/task.ts'
import { withinUrlLimit } from '../../../rules/built-path.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Block, ScriptResult } from '../config/block.ts'
import type { DirectiveTypes } from '../config/loader.ts'
import { type NginxScope, traceDirective } from '../scope.ts'
import { parseVariableName } from '../variables/index.ts'
import { assign, fill, type Template } from '../variables/template.ts'

/** Ends the script without ending the request. */
export const STOP = 'stop'

export const IN_SCRIPTS: Block['kind'][] = ['server', 'location', 'if']

export function* runScript({ script }: Block, scope: NginxScope): Task<ScriptResult> {
  for (const instruction of script) {
    const started = instruction.run(scope)
    const result = instruction.block
      ? yield* started as Task<ScriptResult>
      : (started as ScriptResult)
    if (result !== undefined) return result
  }
  return undefined
}

/** Keeps a request whose path was rewritten in its current location. */
export function stayInLocation(scope: NginxScope): typeof STOP {
  scope.hasLeftLocation ||= scope.needsNewSearch
  scope.needsNewSearch = false
  return STOP
}

export const SCRIPT_DIRECTIVES: DirectiveTypes = {
  break: {
    within: IN_SCRIPTS,
    args: [0, 0],
    load(directive, { script }) {
      function run(scope: NginxScope): ScriptResult {
        traceDirective(scope, directive)
        return stayInLocation(scope)
      }
      script.push({ directive, run })
    },
  },
  set: {
    within: IN_SCRIPTS,
    args: [2, 2],
    load(directive, { script }, { variables }) {
      const [target = '', word = ''] = directive.args
      const name = parseVariableName(target)
      const template = variables.parse(word)
      variables.assigned.set(name, (variables.assigned.get(name) ?? new Set()).add(word))
      function run(scope: NginxScope): undefined {
        const value = name === 'args' ? setQuery(scope, template) : assign(scope, name, template)
        traceEvent(scope, () => `$${name} is set to "${bytesToText(value)}"`)
      }
      script.push({ directive, run })
    },
  },
}

function setQuery(scope: NginxScope, template: Template): string {
  scope.query = withinUrlLimit(scope.c, fill(template, scope))
  scope.isUriAsSent = false
  return scope.query
}
