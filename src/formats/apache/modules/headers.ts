// mod_headers: `Header` and `RequestHeader`.
import type { Regex } from '../../../rules/regex/compile.ts'
import { requestHeadersOf } from '../../../rules/request-values.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { checkHeaderName, framingWarning } from '../../rule-parts/header-fields.ts'
import { type Context, compilePattern, type Directives, listDirective } from '../config/context.ts'
import type { HeaderRule } from '../config/settings.ts'
import { parseExpression } from '../expressions/parse.ts'
import type { Reader } from '../expressions/variables.ts'
import { parseStringExpression } from '../expressions/words.ts'
import { fillGroups, toHeaderValue } from '../request/inserted-text.ts'
import { type ApacheRequest, getEnv, type Maker } from '../request/request.ts'
import type { Directive } from '../syntax/directives.ts'
import { splitWords, takeChoice } from '../syntax/words.ts'

type ApplyEdit = (headers: Headers, r: ApacheRequest) => void
type Edit = (headers: Headers, name: string, value: string) => void

const append: Edit = (headers, name, value) => headers.append(name, value)

const EDITS = {
  set: (headers, name, value) => headers.set(name, value),
  add: append,
  append,
  merge(headers, name, value) {
    const values = headers.get(name)?.split(',') ?? []
    if (!values.some((listed) => listed.trim() === value)) headers.append(name, value)
  },
  setifempty(headers, name, value) {
    if (!headers.has(name)) headers.set(name, value)
  },
  unset: (headers, name) => headers.delete(name),
} satisfies Record<string, Edit>

const ACTIONS = [...(Object.keys(EDITS) as (keyof typeof EDITS)[]), 'edit', 'edit*'] as const

function parseRule(args: string, context: Context, directive: Directive): HeaderRule | undefined {
  const words = splitWords(args)
  const isAlways = words[0]?.toLowerCase() === 'always'
  if (isAlways || words[0]?.toLowerCase() === 'onsuccess') words.shift()
  const action = takeChoice(words.shift() ?? '', ...ACTIONS)
  const name = (words.shift() ?? '').replace(/:.*/, '')
  checkHeaderName(name)
  const count = action === 'unset' ? 0 : action.startsWith('edit') ? 2 : 1
  const [first = '', second = ''] = words
  const [condition, extra] = words.slice(count)
  if (words.length < count || extra !== undefined) {
    rejectRule('write it as Header set Name "value", with quotes around a value that has spaces')
  }
  const warning = framingWarning(name)
  if (warning) {
    // Many files set `Connection keep-alive`, which is harmless and not worth a finding.
    if (name.toLowerCase() !== 'connection') listDirective(context, directive, warning)
    return undefined
  }
  let edit: ApplyEdit
  if (action === 'edit' || action === 'edit*') {
    edit = replacing(name, compilePattern(context, first), parseValue(second), action === 'edit*')
  } else {
    const read = parseValue(count === 0 ? '' : first)
    edit = (headers, r) => EDITS[action](headers, name, toHeaderValue(read(r)))
  }
  const isEarly = condition?.toLowerCase() === 'early'
  return {
    isAlways,
    isEarly,
    edit,
    applies: parseCondition(isEarly ? undefined : condition, context),
  }
}

function parseCondition(text: string | undefined, context: Context): (r: ApacheRequest) => boolean {
  if (text === undefined) return () => true
  const [, not, name] = /^env=(!?)(.+)$/i.exec(text) ?? []
  if (name) return (r) => (getEnv(r, name) === undefined) === Boolean(not)
  if (!/^expr=/i.test(text)) {
    rejectRule(`"${text}" is no condition: put a value with spaces in quotes, or write env=NAME`)
  }
  const expression = parseExpression(text.slice(5), context, false)
  return (r) => expression.test(r) === true
}

/** Parses a value, which may have `%{NAME}e` for a variable or start with `expr=`. */
function parseValue(text: string): Reader {
  if (text.startsWith('expr=')) return parseStringExpression(text.slice(5))
  const pieces = text.split(/(%(?:\{[^}]*\})?.|\\[\\nrt])/).map((piece, i): Reader => {
    if (i % 2 === 0) return () => piece
    if (piece === '%%' || piece === '\\\\') return () => piece.slice(1)
    if (piece[0] === '\\') return () => ' '
    if (piece === '%t') return () => `t=${Date.now()}000`
    const [, name = '', kind] = /^%\{(.*)\}([es])$/.exec(piece) ?? []
    if (kind === 's' && name === 'HTTPS') return (r) => (r.c.scheme === 'https' ? 'on' : 'off')
    if (kind) return (r) => getEnv(r, name) ?? '(null)'
    return rejectRule(`${piece} cannot be filled in: write %% for a percent sign, or use %{NAME}e`)
  })
  return (r) => pieces.reduce((value, read) => value + read(r), '')
}

function replacing(name: string, regex: Regex, read: Reader, isGlobal: boolean): ApplyEdit {
  function replace(value: string, template: string): string {
    let done = ''
    let rest = value
    for (let match = regex.find(rest, 0); match; match = regex.find(rest, 0)) {
      const end = match.index + (match[0] as string).length
      done += rest.slice(0, match.index) + fillGroups(template, match).text
      rest = rest.slice(end)
      if (!isGlobal || end === 0 || rest === '') break
    }
    return toHeaderValue(done + rest)
  }
  return (headers, r) => {
    const values =
      name.toLowerCase() === 'set-cookie' ? headers.getSetCookie() : [headers.get(name)]
    headers.delete(name)
    for (const value of values) if (value !== null) headers.append(name, replace(value, read(r)))
  }
}

const addTo =
  (list: 'responseHeaders' | 'requestHeaders') =>
  (args: string, context: Context, directive: Directive): void => {
    const rule = parseRule(args, context, directive)
    context.section[list] ??= []
    if (rule) context.section[list].push(rule)
  }

export const HEADER_DIRECTIVES: Directives = {
  header: addTo('responseHeaders'),
  requestheader: addTo('requestHeaders'),
}

/** Changes the headers that later rules and upstreams see. The app's routes get the client's. */
export function editRequestHeaders(r: ApacheRequest, when: 'early' | 'late'): void {
  for (const { requestHeaders } of r.sections) {
    for (const { isEarly, applies, edit } of requestHeaders ?? []) {
      if (isEarly !== (when === 'early') || !applies(r)) continue
      r.requestHeaders = new Headers(requestHeadersOf(r))
      edit(r.requestHeaders, r)
    }
  }
}

/** Repeats on an upstream's headers what `RequestHeader` has changed. */
export function copyRequestEdits({ requestHeaders, c }: ApacheRequest, headers: Headers): void {
  if (!requestHeaders) return
  const sent = c.request.headers
  for (const name of sent.keys()) if (!requestHeaders.has(name)) headers.delete(name)
  for (const [name, value] of requestHeaders) if (value !== sent.get(name)) headers.set(name, value)
}

/** Apache keeps the headers of `always` in a table of their own, and sends both tables. */
export function editResponseHeaders(r: ApacheRequest, headers: Headers, maker: Maker): void {
  let always: Headers | undefined
  for (const { responseHeaders } of r.sections) {
    for (const { isAlways, applies, edit } of responseHeaders ?? []) {
      if (!isAlways || !applies(r)) continue
      always ??= maker === 'built-in' ? headers : new Headers()
      edit(always, r)
    }
  }
  if (maker === 'built-in') return
  for (const { responseHeaders } of r.sections) {
    for (const { isAlways, applies, edit } of responseHeaders ?? []) {
      if (!isAlways && applies(r)) edit(headers, r)
    }
  }
  for (const [name, value] of always ?? []) {
    const other = name === 'set-cookie' || name === 'content-type' ? null : headers.get(name)
    if (name === 'set-cookie') headers.append(name, value)
    else headers.set(name, other === null ? value : `${value}, ${other}`)
  }
}
