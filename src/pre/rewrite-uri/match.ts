import {
  aHeaderName,
  aMethod,
  aName,
  anObject,
  aString,
  demand,
  either,
  listOf,
} from '../../config/expectations.ts'
import { invalid } from '../../config/invalid.ts'
import { checkOptions, type Expectation, isObject } from '../../config/options.ts'
import { hostMatcher } from '../../url/origin.ts'
import { aRegex, compileRegex } from '../shared/regex.ts'
import { decodeAndClean } from './decoded-path.ts'
import { pathMatcher } from './path-pattern.ts'
import { starMatcher } from './stars.ts'
import { asText, fill, parseTemplate, type Setup } from './template.ts'
import type { MatcherSet, Scope } from './types.ts'

type Test = (scope: Scope) => boolean

const oneOrMore = (kind: Expectation): Expectation => either(kind, listOf(kind))
export const someMatcherSets: Expectation = oneOrMore(anObject)

const toList = <Value>(value: Value | readonly Value[]): Value[] => [value].flat() as Value[]
const any =
  (tests: Test[]): Test =>
  (scope) =>
    tests.some((test) => test(scope))

/** Fits if any of the sets does. Adds the names of their captures to the setup. */
export function compileMatch(sets: MatcherSet | readonly MatcherSet[], setup: Setup): Test {
  const list = toList(sets)
  return list.length > 0 ? any(list.map((set) => compileSet(set, setup))) : () => true
}

function compileSet(set: MatcherSet, setup: Setup): Test {
  checkOptions('rewriteUri match', set, {
    path: oneOrMore(aName),
    path_regexp: either(aRegex, [isObject, '{ name, pattern }']),
    method: oneOrMore(aMethod),
    host: oneOrMore(aName),
    header: anObject,
    query: anObject,
    not: someMatcherSets,
  })
  const { path, path_regexp: regexp, method, host, header = {}, query, not = [] } = set
  for (const [name, values] of Object.entries({ path, method, host })) {
    if (Array.isArray(values) && values.length === 0) {
      invalid(`rewriteUri match.${name}`, values, 'list at least one, or leave it out')
    }
  }
  const tests: Test[] = []
  if (regexp) tests.push(regexpTest(regexp, setup))
  if (path) tests.push(any(toList(path).map((pattern) => pathMatcher(pattern, setup))))
  if (method) tests.push(any(toList(method).map(methodTest)))
  if (host) tests.push(any(toList(host).map(hostTest)))
  for (const [name, values] of Object.entries(header)) tests.push(headerTest(name, values, setup))
  for (const [key, values] of Object.entries(query ?? {})) tests.push(queryTest(key, values, setup))
  // As in Caddy, an empty query matcher asks for a request without a query.
  if (query && Object.keys(query).length === 0) tests.push(({ c }) => c.search === '')
  for (const negated of toList(not)) {
    const test = compileSet(negated, { ...setup, captureNames: new Set(setup.captureNames) })
    tests.push((scope) => !test({ ...scope, captures: new Map(scope.captures) }))
  }
  return (scope) => tests.every((test) => test(scope))
}

function regexpTest(given: NonNullable<MatcherSet['path_regexp']>, setup: Setup): Test {
  const subject = 'rewriteUri match.path_regexp'
  const entry = typeof given === 'string' || given instanceof RegExp ? { pattern: given } : given
  checkOptions<Exclude<typeof given, string | RegExp>>(subject, entry, {
    name: aString,
    pattern: aRegex,
  })
  demand(`${subject} pattern`, entry.pattern, aRegex)
  const regex = compileRegex(entry.pattern, { subject, engine: setup.engine, withIndices: true })
  const prefixes = 'name' in entry && entry.name ? ['', `${entry.name}.`] : ['']
  const keys = regex.groups.map((name, group) =>
    prefixes.flatMap((prefix) => [prefix + group, prefix + (name ?? group)]),
  )
  for (const key of keys.flat()) setup.captureNames.add(key)

  return ({ c, captures }) => {
    const { text, sources } = decodeAndClean(c.path, true)
    const match = regex.find(text, 0)
    if (!match) return false
    keys.forEach((names, group) => {
      // Taken from what was sent, so that %2F survives.
      const captured = sources.slice(...(match.indices?.[group] ?? [0, 0])).join('')
      for (const name of names) captures.set(name, captured)
    })
    return true
  }
}

function methodTest(name: string): Test {
  const wanted = name.toUpperCase()
  return ({ c }) => c.method === wanted
}

function hostTest(pattern: string): Test {
  const fits =
    hostMatcher(pattern) ??
    invalid('rewriteUri match.host', pattern, 'use one like "*.example.com"')
  return ({ c }) => fits(c.host, c.scheme)
}

function headerTest(name: string, values: string | readonly string[] | null, setup: Setup): Test {
  demand('rewriteUri match.header name', name, aHeaderName)
  if (values !== null) demand(`rewriteUri match.header ${name}`, values, oneOrMore(aString))
  const patterns = toList(values ?? []).map((value) => starMatcher(value, setup))
  return (scope) => {
    const sent = name.toLowerCase() === 'host' ? scope.c.host : scope.c.request.headers.get(name)
    if (sent === null || values === null) return sent === values
    return patterns.length === 0 || patterns.some((fits) => fits(sent, scope))
  }
}

function queryTest(key: string, values: string | readonly string[], setup: Setup): Test {
  demand(`rewriteUri match.query ${key}`, values, oneOrMore(aString))
  const acceptsAny = toList(values).includes('*')
  const templates = toList(values).map((value) => parseTemplate(value, setup))
  return (scope) => {
    const wanted = templates.map((template) => fill(template, scope, asText))
    return scope.c.query.getAll(key).some((sent) => acceptsAny || wanted.includes(sent))
  }
}
