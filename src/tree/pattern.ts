// Parses a route pattern such as `/users/:id/files/*path` into its params and its shape. The shape
// is the pattern with a one-character marker in place of each param: `/users/?/files/#`.
import { invalid } from '../config/checks.ts'
import { canonicalPath } from '../url/path.ts'
import { createRecord } from './record.ts'

// A canonical path always escapes these three characters, so a marker cannot clash with static text.
/** Marks a param with a constraint or a suffix, such as `:id{[0-9]+}` or `:name.json`. */
export const CONSTRAINED = '"'
/** Marks a param that matches any one segment, such as `:id`. */
export const WILDCARD = '?'
/** Marks a param that matches one or more segments, such as `*path`. */
export const CATCH_ALL = '#'

/** Matches a segment of a shape that stands for a param, and captures the marker. */
export const PARAM_SEGMENT: RegExp = /\/(["?#])/g

/**
 * Matches a segment like `/:id{[0-9]+}.json`, and captures the name, constraint and suffix. The
 * lookbehind keeps the `}?/` in a constraint such as `[^{}?/]+` from ending the segment.
 */
export const PARAM_SYNTAX: RegExp =
  /\/:([\w$]+)(?:{(.+?)})?((?:\.[\w-]+)*)(?=\/|\??$|(?<!\[\^[^\]]*)\?\/)/g

/** Each optional param doubles the number of a pattern's variants. */
const MAX_OPTIONAL_PARAMS = 4

const OPTIONAL_PARAM = /\/[:*][^/?#]*\?(?=\/|$)/g
/**
 * Captures a param's `:` or `*`, its name and its encoded `?`, or matches the encoded backslash of
 * `/\:literal`.
 */
const PARAM_OR_BACKSLASH = /\/(?:([:*])([^/]*?)(%3F)?(?=\/|$)|%5C(?=[:*]|%5C))/g
/** An identifier, or `*`, which is the name of a catch-all that is written without a name. */
const PARAM_NAME = /^(\*|[a-z_$][\w$]*)$/i
/** A constraint that is meant to span segments: `.*`, `.+`, or one with a slash outside `[^…]`. */
const SPANS_SEGMENTS = /^\.[*+]$|(?<!\[\^[^\]]*)\//

/** The router's options that affect how a pattern is read. */
export interface PatternOptions {
  caseInsensitive?: boolean
  pathSource?: 'raw' | 'decoded'
}

/** A pattern in which each optional param is either required or left out. */
export interface Variant {
  /** The canonical path, with a marker in place of each param. It is empty if nothing is left. */
  shape: string
  /** The names of the params, from left to right. */
  names: string[]
}

/** A parsed pattern. Its own `shape` and `names` have every optional param. */
export interface Pattern extends Variant {
  /** The constraints by param name. Each tests a decoded segment, and matches it up to the suffix. */
  constraints: Record<string, RegExp>
  /** The names of the params that may be left out, such as `lang` in `/:lang?/docs`. */
  optional: string[]
}

/** Parses a pattern. For an invalid one, it throws a TypeError that says how to fix it. */
export function parsePattern(pattern: string, options: PatternOptions = {}): Pattern {
  // Constraints come out first, because they may hold any character.
  const { bare, constraints } = extractConstraints(pattern, options)
  if (bare[0] !== '/') invalidPattern(pattern, 'start it with "/"')
  if (/[?#]/.test(bare.replace(OPTIONAL_PARAM, ''))) {
    invalidPattern(
      pattern,
      'leave out the query and the fragment. A "?" may only follow a param, to make it optional',
    )
  }

  // Backslashes are encoded first, because `canonicalPath` would read them as slashes.
  const path = canonicalPath(bare.replaceAll('\\', '%5C'), options.pathSource === 'decoded')
  if (path === undefined) invalidPattern(pattern, 'write "%" as "%25"')

  const names: string[] = []
  const optional: string[] = []
  const shape = path.replace(PARAM_OR_BACKSLASH, (_, sigil, writtenName, questionMark) => {
    // A backslash is dropped, and the character after it stays as static text.
    if (!sigil) return '/'
    const name: string = writtenName || sigil
    if (!PARAM_NAME.test(name) || names.includes(name)) {
      invalidPattern(
        pattern,
        `the param "${sigil}${writtenName}" must fill a whole segment, and its name must be an identifier that no other param has, like "/:id", or "/*path" for several segments`,
      )
    }
    names.push(name)
    if (questionMark) optional.push(name)
    if (constraints[name]) return `/${CONSTRAINED}`
    return `/${sigil === ':' ? WILDCARD : CATCH_ALL}`
  })
  const parsed = { shape, names, constraints, optional }
  // The `/*?` that a mount or a guard adds to its prefix does not count.
  if (optional.filter((name) => name !== '*').length > MAX_OPTIONAL_PARAMS) {
    invalidPattern(pattern, `use at most ${MAX_OPTIONAL_PARAMS} optional params`)
  }
  if (shape.includes(`${CATCH_ALL}/`)) checkInnerCatchAll(pattern, parsed)
  return parsed
}

/**
 * Lists the variants of a pattern. Those that keep an earlier param come first, so `/:a?/:b?` gives
 * `/:a/:b`, `/:a`, `/:b` and then the empty shape.
 */
export function listVariants(pattern: Pattern): Variant[] {
  let variants: Variant[] = [pattern]
  for (const name of pattern.optional) {
    variants = variants.flatMap((variant) => [variant, omitParam(variant, name)])
  }
  return variants
}

function omitParam({ shape, names }: Variant, omitted: string): Variant {
  let index = 0
  return {
    shape: shape.replace(PARAM_SEGMENT, (segment) => (names[index++] === omitted ? '' : segment)),
    names: names.filter((name) => name !== omitted),
  }
}

/** Checks a pattern that goes on after a catch-all. */
function checkInnerCatchAll(pattern: string, parsed: Pattern): void {
  // With two, a path could be split in many ways, and matching would not be linear.
  if (/#.*#/.test(parsed.shape)) {
    invalidPattern(pattern, 'use one catch-all only, counting a final "/*", mount() and notFound()')
  }
  // In other routers a bare `*` in the middle is one segment, so it must not silently match more.
  if (parsed.names.includes('*')) {
    invalidPattern(pattern, 'put the catch-all last, or write "*name", or ":name" for one segment')
  }
  // A catch-all at the end of a path takes the trailing slash itself.
  if (listVariants(parsed).some(({ shape }) => /#\/+$/.test(shape))) {
    invalidPattern(pattern, 'leave out the last "/"')
  }
}

/** Compiles each constraint and suffix, and removes it: `/:id{[0-9]+}.json` becomes `/:id`. */
function extractConstraints(
  pattern: string,
  options: PatternOptions,
): { bare: string; constraints: Record<string, RegExp> } {
  const constraints = createRecord<RegExp>()
  if (!/[{.]/.test(pattern)) return { bare: pattern, constraints }

  const flags = options.caseInsensitive ? 'isu' : 'su'
  const bare = pattern.replace(PARAM_SYNTAX, (_, name: string, source = '', suffix = '') => {
    if (SPANS_SEGMENTS.test(source)) {
      invalidPattern(
        pattern,
        `a constraint applies to one segment only, so write "*${name}" for several segments`,
      )
    }
    try {
      if (source || suffix) constraints[name] = compileConstraint(source, suffix, flags)
    } catch (error) {
      invalidPattern(pattern, `fix the constraint (${error})`)
    }
    return `/:${name}`
  })
  return { bare, constraints }
}

/** The suffix goes into a lookahead, so that the matched text is the value of the param. */
function compileConstraint(source: string, suffix: string, flags: string): RegExp {
  // A final `$` is dropped, because the suffix may have to follow.
  const value = source ? `(?:${source.replace(/(?<!\\)\$$/, '')})` : '.+'
  return new RegExp(`^${value}(?=${suffix.replaceAll('.', '\\.')}$)`, flags)
}

function invalidPattern(pattern: string, fix: string): never {
  return invalid('pattern', pattern, fix)
}
