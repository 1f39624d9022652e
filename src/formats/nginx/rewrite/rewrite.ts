// `rewrite`: changes the URL, or redirects, if a pattern matches the path.
import { withinUrlLimit } from '../../../rules/built-path.ts'
import { NO_CAPTURES } from '../../../rules/scope.ts'
import { escapeBytes } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { Rewrite, ScriptResult } from '../config/block.ts'
import type { DirectiveTypes, Loader } from '../config/loader.ts'
import { PatternList } from '../patterns.ts'
import { redirectTo } from '../response/redirect.ts'
import { type NginxScope, setUri, traceDirective } from '../scope.ts'
import type { Directive } from '../syntax/parse.ts'
import { parseChoice } from '../syntax/values.ts'
import { fill, type Variable } from '../variables/template.ts'
import { IN_SCRIPTS, STOP, stayInLocation } from './script.ts'

export const statusOf = ({ flag }: Rewrite): number | undefined =>
  flag === 'permanent' ? 301 : flag === 'redirect' ? 302 : undefined

export const REWRITE_DIRECTIVES: DirectiveTypes = {
  rewrite: {
    within: IN_SCRIPTS,
    args: [2, 3],
    load(directive, { script }, loader) {
      const pattern = directive.args[0] as string
      const rewrite = parseRewrite(directive, loader)
      const previous = script.at(-1)
      const rewrites = previous?.rewrites ?? new PatternList(loader.options.engine)
      rewrites.add(pattern, false, rewrite)
      const instruction = previous?.rewrites
        ? previous
        : { directive, rewrites, run: (scope: NginxScope) => runRewrites(rewrites, scope) }
      if (instruction !== previous) script.push(instruction)
      if (statusOf(rewrite) && MATCHES_ALL.test(pattern))
        Object.assign(instruction, { turnsAwayAll: true })
    },
  },
}

const MATCHES_ALL = /^\^?\/?(?:\(?\/?\.\*\)?\$?)?$/

function parseRewrite(directive: Directive, { variables }: Loader): Rewrite {
  const [, written = '', word] = directive.args
  if (written === '') rejectRule('its target is empty: write a path or a URL')
  let flag: Rewrite['flag'] =
    word === undefined ? undefined : parseChoice(word, 'last', 'break', 'redirect', 'permanent')
  if (flag !== 'permanent' && /^(?:https?:\/\/|\$scheme)/.test(written)) flag = 'redirect'
  const keepsQuery = !written.endsWith('?')
  const target = keepsQuery ? written : written.slice(0, -1)
  const mark = target.indexOf('?')
  const isRedirect = flag === 'redirect' || flag === 'permanent'
  const path = variables.parse(mark < 0 || isRedirect ? target : target.slice(0, mark))
  const query = mark < 0 ? undefined : variables.parse(target.slice(mark + 1))
  return { directive, flag, path, query, keepsQuery }
}

function runRewrites(rewrites: PatternList<Rewrite>, scope: NginxScope): ScriptResult {
  for (let last = -1; last < rewrites.values.length - 1; ) {
    last = rewrites.find(scope, scope.uri, last)
    const rewrite = rewrites.values[last]
    if (!rewrite) {
      // A pattern that fails clears `$1`, even if the index has spared us from trying it.
      scope.captures = NO_CAPTURES
      break
    }
    traceDirective(scope, rewrite.directive)
    scope.isInternal = true
    scope.isUriAsSent = false
    const status = statusOf(rewrite)
    const result = status ? redirect(rewrite, status, scope) : changeUrl(rewrite, scope)
    if (result !== undefined) return result
  }
  return undefined
}

function changeUrl({ flag, path, query, keepsQuery }: Rewrite, scope: NginxScope): ScriptResult {
  const uri = fill(path, scope)
  if (uri === '') return 500
  const kept = keepsQuery ? scope.query : undefined
  const own = query && fill(query, scope, captureEncoder(scope))
  scope.query = own === undefined ? kept : withinUrlLimit(scope.c, kept ? `${own}&${kept}` : own)
  setUri(scope, uri)
  scope.needsNewSearch = true
  if (flag === 'break') return stayInLocation(scope)
  return flag === 'last' ? STOP : undefined
}

function redirect({ path, query, keepsQuery }: Rewrite, status: number, scope: NginxScope): number {
  const target = decodePunctuation(fill(path, scope, captureEncoder(scope)))
  const kept = keepsQuery && scope.query ? (query ? '&' : '?') + scope.query : ''
  return redirectTo(scope, status, target + kept, path)
}

const UNSAFE_IN_QUERY = /[^!-~]|["#%&+;<>?\\^`{|}]/g

/** nginx escapes `$1` only if the client's path had an escape or a plus, and never a named capture. */
function captureEncoder({
  requestUri,
}: NginxScope): ((value: string, variable: Variable) => string) | undefined {
  if (!/^[^?]*[%+]/.test(requestUri)) return undefined
  return (value, { name }) =>
    /^\d$/.test(name) ? escapeBytes(value, UNSAFE_IN_QUERY, 'upper') : value
}

/** Before the first `?` of a redirect, nginx decodes the escapes of the characters from `&` to `~`. */
function decodePunctuation(target: string): string {
  const end = target.search(/\?|%3f|$/i)
  const decode = (escaped: string): string => String.fromCharCode(parseInt(escaped.slice(1), 16))
  const path = target.slice(0, end).replace(/%(?:2[6-9a-f]|[3-6][\da-f]|7[\da-e])/gi, decode)
  return path + target.slice(end).replace(/^%3f/i, '?')
}
