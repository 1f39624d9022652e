// mod_setenvif and mod_env. `SetEnvIf` runs before access checks and rewrites, and `SetEnv` after them.
import { isToken } from '../../../config/checks.ts'
import { type Task, wait } from '../../../http/task.ts'
import type { MatchResult } from '../../../rules/conditions/condition.ts'
import { readVaryingHeader } from '../../../rules/passes/scope.ts'
import {
  type Context,
  compilePattern,
  type DirectiveParser,
  type Directives,
} from '../config/context.ts'
import { parseExpression } from '../expressions/parse.ts'
import { findVariable, type Reader } from '../expressions/variables.ts'
import { fillGroups } from '../request/inserted-text.ts'
import { type ApacheRequest, getEnv, setEnv } from '../request/request.ts'
import { splitOnce, splitWords, takeWords } from '../syntax/words.ts'

const ATTRIBUTES = /^(?:remote_(?:addr|host)|server_addr|request_(?:method|uri))$/i

/** Reads what `SetEnvIf` tests: a property of the request, a header, or else a variable. */
function attributeReader(name: string, context: Context): Reader {
  if (ATTRIBUTES.test(name)) return findVariable(name) as Reader
  if (name.toLowerCase() === 'request_protocol') return () => 'HTTP/1.1'
  if (/^[\w-]+$/.test(name) && isToken(name)) {
    return (r) => getEnvUnlessSent(r, name) ?? readVaryingHeader(r, name) ?? ''
  }
  const names = compilePattern(context, name, true)
  // If no header matches, the one that the pattern spells out still belongs in `Vary`.
  const spelledOut = /^\^([\w-]+)\$?$/.exec(name)?.[1]
  return (r) => {
    const sent = [...r.c.request.headers.keys()]
    const found = sent.findLast((header) => names.find(header, 0)) ?? spelledOut
    return (found && readVaryingHeader(r, found)) || ''
  }
}

const getEnvUnlessSent = (r: ApacheRequest, name: string): string | undefined =>
  r.c.request.headers.has(name) ? undefined : getEnv(r, name)

function addSetter(
  { section }: Context,
  test: (r: ApacheRequest) => MatchResult,
  words: string[],
  isOwn = false,
): void {
  const assignments = words.map((word): [string, string | undefined] => {
    if (word.startsWith('!')) return [word.slice(1), undefined]
    const [name, value] = splitOnce(word, '=')
    return [name, value || '1']
  })
  section.envIfs ??= []
  section.envIfs.push({ test, assignments, isOwn })
}

const setEnvIf =
  (ignoresCase: boolean, header = ''): DirectiveParser =>
  (args, context) => {
    const usage = 'SetEnvIf User-Agent pattern NAME=value'
    const [name, pattern = '', ...words] = takeWords(`${header} ${args}`, 3, Infinity, usage)
    const read = attributeReader(name, context)
    const regex = compilePattern(context, pattern, ignoresCase)
    const test = (r: ApacheRequest): boolean => {
      r.match = regex.find(read(r), 0) ?? undefined
      return r.match !== undefined
    }
    addSetter(context, test, words, name.toLowerCase() === 'host')
  }

function setEach(
  { section }: Context,
  names: string[],
  findValue: (name: string) => string | undefined,
): void {
  section.env ??= new Map()
  for (const name of names) section.env.set(name.toUpperCase(), findValue(name))
}

export const ENV_DIRECTIVES: Directives = {
  setenvif: setEnvIf(false),
  setenvifnocase: setEnvIf(true),
  browsermatch: setEnvIf(false, 'User-Agent'),
  browsermatchnocase: setEnvIf(true, 'User-Agent'),
  setenvifexpr(args, context) {
    const [expression, ...words] = takeWords(args, 2, Infinity, 'SetEnvIfExpr "expression" NAME')
    const condition = parseExpression(expression, context)
    addSetter(context, (r) => condition.test(r), words)
  },
  setenv(args, context) {
    const [name, value = ''] = takeWords(args, 1, 2, 'SetEnv NAME value')
    setEach(context, [name], () => value)
  },
  unsetenv: (args, context) => setEach(context, splitWords(args), () => undefined),
  passenv: (args, context) =>
    setEach(context, splitWords(args), (name) => context.load.defined.get(name)),
}

export function* applySetEnvIf(r: ApacheRequest, of: 'server' | 'folders'): Task<void> {
  for (const { isServer = false, envIfs } of r.sections) {
    if (!envIfs || isServer !== (of === 'server')) continue
    for (const { test, assignments, isOwn } of envIfs) {
      const result = test(r)
      if (result === false || !(yield* wait(result))) continue
      for (const [name, template] of assignments) {
        const value = template === undefined ? undefined : fillGroups(template, r.match ?? [])
        setEnv(r, name, value?.text, !isOwn && value?.text !== value?.masked)
      }
    }
  }
}

export function applySetEnv(r: ApacheRequest): void {
  if (!r.sections.some(({ env }) => env)) return
  // Neither directive changes a variable that another module has set.
  const merged = new Map(r.sections.flatMap(({ env }) => [...(env ?? [])]))
  for (const [name, value] of merged) {
    if (value !== undefined && getEnv(r, name) === undefined) setEnv(r, name, value)
  }
}
