// The text that mod_rewrite fills in: `$1` from the rule's pattern, `%1` from the last condition,
// `%{NAME}` for a variable, and `${map:key|default}`.
import { withinUrlLimit } from '../../../../rules/built-path.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import type { Context } from '../../config/context.ts'
import { checkAtEnd } from '../../config/refusals.ts'
import { findVariable, headerReader, isOwnVariable } from '../../expressions/variables.ts'
import { type Expansion, MASK } from '../../request/inserted-text.ts'
import { type ApacheRequest, getEnv, isEnvFromClient } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { splitOnce } from '../../syntax/words.ts'

/** Escapes a group for the flag `B`. */
export type EscapeGroup = (group: string) => string

export type Template = (r: ApacheRequest, escapeGroup?: EscapeGroup) => Expansion

const own = (text: string): Expansion => ({ text, masked: text })
const fromClient = (text: string): Expansion => ({ text, masked: MASK.repeat(text.length) })

// A map's key may hold a variable or another map, so braces may be nested.
const PIECE = /\\(.)|([$%])(?:(\d)|\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\})|[^\\$%]+|./gs

export function parseTemplate(text: string, context: Context, directive: Directive): Template {
  if (!/[\\$%]/.test(text)) return constant(text)
  const pieces = Array.from(text.matchAll(PIECE), ([piece, escaped, sign, digit, inner]) => {
    if (digit) return groupPiece(sign === '$', Number(digit))
    if (inner !== undefined && sign === '%') return variablePiece(inner, context)
    return inner?.includes(':') ? mapPiece(inner, context, directive) : constant(escaped ?? piece)
  })
  if (pieces.length === 1) return pieces[0] as Template
  return (r, escapeGroup) => {
    const whole = own('')
    for (const piece of pieces) {
      const { text, masked } = piece(r, escapeGroup)
      whole.text += text
      whole.masked += masked
    }
    // A condition may join several headers, each of which can be longer than a URL.
    if (whole.text.length > MAX_LENGTH) withinUrlLimit(r.c, whole.text)
    return whole
  }
}

const MAX_LENGTH = 65_536

function constant(text: string): Template {
  const expansion = own(text)
  return () => expansion
}

const groupPiece =
  (isOfRule: boolean, number: number): Template =>
  ({ rewriteRun: run }, escapeGroup) => {
    const group = (isOfRule ? run?.ruleMatch : run?.conditionMatch)?.[number] ?? ''
    const text = escapeGroup ? escapeGroup(group) : group
    return isOfRule || run?.isConditionFromClient ? fromClient(text) : own(text)
  }

function variablePiece(written: string, { load }: Context): Template {
  const [kind, name] = splitOnce(written, ':')
  if (name && kind.toUpperCase() === 'ENV') {
    return (r) =>
      (isEnvFromClient(r, name) ? fromClient : own)(getEnv(r, name) ?? load.defined.get(name) ?? '')
  }
  const header = kind.toUpperCase() === 'HTTP' ? name : undefined
  // A variable that Apache does not know is empty. Many files test one, such as %{HTTP_X_FORWARDED_FOR}.
  const read = (header ? headerReader(header) : findVariable(written)) ?? (() => '')
  const wrap = isOwnVariable(written) || header?.toLowerCase() === 'host' ? own : fromClient
  return (r) => wrap(read(r))
}

function mapPiece(written: string, context: Context, directive: Directive): Template {
  const [name, rest = ''] = splitOnce(written, ':')
  const [, keyText = '', defaultText = ''] =
    /^((?:[^{|]|\{(?:[^{}]|\{[^{}]*\})*\})*)\|?(.*)$/s.exec(rest) ?? []
  const key = parseTemplate(keyText, context, directive)
  const fallback = parseTemplate(defaultText, context, directive)
  const { maps } = context.load
  checkAtEnd(context, directive, () => {
    if (!maps.has(name))
      rejectRule(
        `the map "${name}" is not defined: add its RewriteMap to a config for apacheConfig()`,
      )
  })
  return (r, escapeGroup) => {
    const map = maps.get(name)
    const { text, masked } = key(r, escapeGroup)
    const value = map?.lookUp(text)
    if (!value) return fallback(r, escapeGroup)
    return map?.isTable || text === masked ? own(value) : fromClient(value)
  }
}
