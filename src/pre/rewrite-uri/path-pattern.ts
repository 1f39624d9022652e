// Caddy's `path` matcher.
import { invalid } from '../../config/invalid.ts'
import { decodeLeniently } from '../../url/decode.ts'
import { canonicalPath } from '../../url/path.ts'
import { type GlobToken, matchGlob } from '../shared/glob.ts'
import { type DecodedPath, decodeAndClean, decodePath, foldCase } from './decoded-path.ts'
import { starMatcher } from './stars.ts'
import { cleanedFor } from './strip.ts'
import { asText, parseTemplate, type Setup } from './template.ts'
import type { Scope } from './types.ts'

type Token = GlobToken<DecodedPath>

const ELEMENT = /%\*|(?:%[\da-f]{2})+|\[\^?(?:\\.|[^\]\\])+\]|\\.|./gisu

const literal = (written: string): Token => {
  const wanted = foldCase(written)
  return { width: wanted.length, accepts: ({ text }, i) => text.startsWith(wanted, i) }
}

// The second half of a surrogate pair, which belongs to the character before it.
const REST_OF_CHARACTER: Token = { accepts: ({ sources }, i) => sources[i] === '' }

function tokensFor(element: string): Token[] {
  if (element === '*') return [{ accepts: ({ text }, i) => text[i] !== '/' }]
  if (element === '%*') return [{ accepts: ({ sources }, i) => sources[i] !== '/' }]
  if (element === '?' || element.startsWith('[')) {
    const allowed = new RegExp(element === '?' ? '[^/]' : element.replace(/\\(\w)/g, '$1'), 'i')
    const accepts: Token['accepts'] = ({ text, sources }, i) =>
      sources[i] !== '' && allowed.test(text[i] as string)
    return [{ width: 1, accepts }, REST_OF_CHARACTER]
  }
  if (!element.startsWith('%')) return [literal(element.replace(/^\\/, ''))]
  // An escape needs that escape, unless it is of a character that the canonical path has bare.
  return [...decodeLeniently(element)].map((character) => {
    const { width, accepts } = literal(character)
    const isBare = /[\w.~-]/.test(character)
    return {
      width,
      accepts: (path, i) => accepts(path, i) && (isBare || path.sources[i] !== character),
    }
  })
}

export function pathMatcher(pattern: string, setup: Setup): (scope: Scope) => boolean {
  const refuse = (mend: string): never => invalid('rewriteUri match.path', pattern, mend)
  if (!/^[/*{%]/.test(pattern)) refuse('start it with "/" or "*"')
  const template = parseTemplate(pattern, setup)
  const written = template.filter((part) => typeof part === 'string').join('x')
  const hasEscapes = written.includes('%')
  if (!canonicalPath(written.replaceAll('%*', ''))) refuse('write "%" as "%25"')

  const subjectOf = ({ c }: Scope): DecodedPath => {
    const { text, sources } = hasEscapes
      ? decodePath(cleanedFor(pattern, c.path))
      : decodeAndClean(c.path, !pattern.includes('//'))
    return { text: foldCase(text), sources }
  }

  // A lone star at the start or the end, or one at each, crosses slashes; the rest is then literal.
  const isGlob = hasEscapes || !/^(?:\*[^*]*\*?|[^*]*\*|[^*?[\\]*)$/.test(pattern)
  if (!isGlob) {
    const fits = starMatcher(pattern, setup, foldCase)
    return (scope) => {
      const { path } = scope.c
      // Most paths have nothing to decode or clean.
      return fits(/%|\/\//.test(path) ? subjectOf(scope).text : path.toLowerCase(), scope)
    }
  }

  const compiled = template.map((part) => {
    if (typeof part !== 'string') return (scope: Scope) => [literal(asText(part, scope))]
    const elements: string[] = part.match(ELEMENT) ?? []
    if (elements.includes('[')) refuse('close the class with "]", or write \\[ for a bracket')
    try {
      const tokens = elements.flatMap(tokensFor)
      return () => tokens
    } catch {
      return refuse('write each range of a class from low to high')
    }
  })
  return (scope) => {
    const subject = subjectOf(scope)
    return (
      matchGlob(
        compiled.flatMap((tokens) => tokens(scope)),
        subject,
        subject.text.length,
      ) !== undefined
    )
  }
}
