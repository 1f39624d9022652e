// `return`: ends the request with a status, a redirect or a text.
import { isRedirectCode } from '../../../http/redirect.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { ScriptResult } from '../config/block.ts'
import type { DirectiveTypes } from '../config/loader.ts'
import { isMarkup, typeForUri } from '../response/content-type.ts'
import { redirectTo } from '../response/redirect.ts'
import { bytesResponse } from '../response/status.ts'
import { type NginxScope, traceDirective } from '../scope.ts'
import { parseStatus } from '../syntax/values.ts'
import { fill, fillAsMarkup, type Template } from '../variables/template.ts'
import { IN_SCRIPTS } from './script.ts'

export const RETURN_DIRECTIVES: DirectiveTypes = {
  return: {
    within: IN_SCRIPTS,
    args: [1, 2],
    load(directive, { script }, { variables }) {
      const [first = '', second] = directive.args
      const isUrl = second === undefined && /^(?:https?:\/\/|\$scheme)/.test(first)
      if (!isUrl && !/^\d+$/.test(first)) rejectRule('write a status first, as in return 301 /new;')
      const status = isUrl ? 302 : parseStatus(first)
      const word = isUrl ? first : (second ?? '')
      const text = variables.parse(word)

      function run(scope: NginxScope): ScriptResult {
        traceDirective(scope, directive)
        if (isRedirectCode(status)) return redirect(scope, status, text)
        // An error without a text is left to `error_page`.
        return status >= 400 && word === '' ? status : respond(scope, status, text)
      }
      script.push({ directive, run, returns: { status, text }, turnsAwayAll: status >= 300 })
    },
  },
}

function redirect(scope: NginxScope, status: number, target: Template): number {
  const url = fill(target, scope)
  // If a map has given the target, `check` has to name the map's entry as the redirect.
  for (const part of scope.mapEntries ? target : []) {
    const entry = typeof part !== 'string' && scope.mapEntries?.get(part.name)
    if (entry) traceDirective(scope, entry)
  }
  return redirectTo(scope, status, url, target)
}

function respond(scope: NginxScope, status: number, text: Template): Response {
  const type = typeForUri(scope)
  const added = scope.block.settings.headers?.filter(({ name }) => name === 'content-type') ?? []
  const mayBeMarkup = isMarkup(type) || added.some(({ value }) => isMarkup(fill(value, scope)))
  const body = mayBeMarkup ? fillAsMarkup(text, scope) : fill(text, scope)
  return bytesResponse(scope.errorStatus || status, body, type)
}
