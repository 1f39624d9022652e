// The rules of all steps in one form, each with requests that it should fire for.

import { originOf } from '../../http/request-line.ts'
import {
  hasFragment,
  isSplat,
  labelOf,
  type Piece,
  type RedirectsFileFacts,
} from '../../pre/redirects-file/types.ts'
import type { RewriteFacts } from '../../pre/rewrite/rule.ts'
import type { MatcherSet, RewriteUriFacts } from '../../pre/rewrite-uri/types.ts'
import { compileRegex } from '../../pre/shared/regex.ts'
import { factsOf, type Step } from '../../pre/shared/step.ts'
import { canonicalPath } from '../../url/path.ts'
import { regexSample } from './regex-samples.ts'

export interface Sample {
  method: string
  /** Undefined for the site's own. */
  origin: string | undefined
  /** The path and the query. */
  target: string
}

export interface Rule {
  step: Step
  /** What the step traces when this rule fires. */
  label: string
  /** 200 for a silent rewrite. */
  status: number
  /** Whether its samples show all of its conditions, so that one that never fires cannot. */
  isKnown: boolean
  /** The fixed start of a target that goes on with text which no sample varies. */
  openStart?: string
  sample(variant: number): Sample | undefined
}

const pick = <Value>(values: readonly Value[] | undefined, variant: number): Value | undefined =>
  values?.[variant % values.length]

const WORDS = ['qq7', 'Z', '7-7', 'x_x.x', '1234567', 'B~']
const SPLATS = ['qq7', 'Z/7/', '', '7-7/x.x', '1/2/3/4/5', 'B~']

const originFor = (host: string | undefined): string | undefined =>
  host ? `https://${host.replaceAll('*', 'q')}` : undefined

function rewriteRules(step: Step, { rules }: RewriteFacts): Rule[] {
  return rules.map(({ label, code, regex, methods, written }) => ({
    step,
    label,
    status: code ?? 200,
    isKnown: true,
    sample(variant) {
      const target = canonicalPath(regexSample(regex, variant))
      // Past the first few, some have a rare method: a rule for all is not hidden by one for some.
      const method = pick(methods, variant) ?? (variant > 6 && variant % 5 === 0 ? 'REPORT' : 'GET')
      // A run of slashes is a poor stand-in for a real path.
      return target && !target.includes('///') && regex.find(target, 0)
        ? { method, origin: originFor(written.host), target }
        : undefined
    },
  }))
}

function fileRules(step: Step, { rules }: RedirectsFileFacts): Rule[] {
  return rules.map((rule) => ({
    step,
    label: labelOf(rule),
    status: rule.status,
    isKnown: true,
    sample(variant) {
      if (hasFragment(rule)) return undefined
      const text = (piece: Piece): string | undefined =>
        typeof piece === 'string' ? piece : pick(isSplat(piece) ? SPLATS : WORDS, variant)
      const shape = rule.shapes[variant < 6 ? 0 : rule.shapes.length - 1] ?? []
      const query = new URLSearchParams(
        rule.query.map(({ key, value }) => [key, text(value) ?? '']),
      )
      const target = shape.map(text).join('') + (query.size > 0 ? `?${query}` : '')
      return {
        method: 'GET',
        origin: rule.origin && originOf(rule.origin),
        target,
      }
    },
  }))
}

function uriRule(step: Step, { label, rule, match }: RewriteUriFacts): Rule {
  const sets = (typeof match === 'object' ? [match].flat() : []) as MatcherSet[]
  const first = (
    values: string | readonly string[] | undefined,
    variant: number,
  ): string | undefined => pick([values ?? []].flat(), variant)
  const sample = (variant: number): Sample => {
    const { path, path_regexp: given, method, host } = pick(sets, variant) ?? {}
    const pattern = typeof given === 'object' && 'pattern' in given ? given.pattern : given
    const word = pick(WORDS, variant) as string
    const target =
      first(path, variant)?.replace(/%?\*/g, word) ??
      (pattern
        ? sampleOf(pattern, variant)
        : `${variant % 2 ? (rule.strip_path_prefix ?? '') : ''}/${word}`)
    return {
      method: first(method, variant) ?? 'GET',
      origin: originFor(first(host, variant)),
      target: target.replace(/^(?!\/)/, '/'),
    }
  }
  // What a regular expression or a placeholder makes of other paths is anybody's guess.
  const edits = rule.path_regexp?.length || rule.uri_substring?.length
  const openStart = edits && sets.length === 0 ? '/' : /^([^{?]*)\{/.exec(rule.uri ?? '')?.[1]
  const changesPath =
    /^[^?#]/.test(rule.uri ?? '') || rule.strip_path_prefix || rule.strip_path_suffix || edits
  return {
    step,
    label,
    status: 200,
    isKnown: false,
    openStart: changesPath ? openStart : '/',
    sample,
  }
}

function sampleOf(pattern: string | RegExp, variant: number): string {
  try {
    return regexSample(compileRegex(pattern, { subject: 'pattern' }), variant)
  } catch {
    // Only its own engine reads it.
    return '/'
  }
}

export function rulesOf(step: Step): Rule[] {
  const rewrite = factsOf<RewriteFacts>(step, 'rewrite')
  if (rewrite) return rewriteRules(step, rewrite)
  const file = factsOf<RedirectsFileFacts>(step, 'redirectsFile')
  if (file) return fileRules(step, file)
  const uri = factsOf<RewriteUriFacts>(step, 'rewriteUri')
  return uri ? [uriRule(step, uri)] : []
}
