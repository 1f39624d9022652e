import { aFunction, demand } from '../../config/expectations.ts'
import { checkOptions } from '../../config/options.ts'
import { someFiles } from '../../files/find.ts'
import type { Files } from '../../files/types.ts'
import type { Context, Middleware } from '../../router/types.ts'
import type { Rule } from '../../rules/rule.ts'
import { cloudflareCountry } from '../../runtime/cloudflare.ts'
import type { Dialect } from '../shared/placeholders.ts'
import {
  aDialect,
  aRuleFile,
  type InvalidLine,
  linesOf,
  type RuleFile,
  readLines,
} from '../shared/rule-file.ts'
import { ruleStep } from '../shared/rule-step.ts'
import { SKIP_EXPECTATIONS, type SkipOptions } from '../shared/skip.ts'
import { QUIRKS } from './dialects.ts'
import { fieldsOf } from './line.ts'
import { contentRivals } from './rivals.ts'
import { ruleOf, type Settings } from './rule.ts'

export type { InvalidLine }

export interface RedirectsFileOptions<Env = unknown> extends SkipOptions<Env> {
  /** They differ in the default status, trailing slashes, splats and `!`. */
  dialect: Dialect
  /** The site's files. On Netlify, one of them beats a rule that is not forced. */
  files?: Files<Env>
  /** The visitor's two-letter country, for Netlify's `Country=`. Default: Cloudflare's `cf.country`. */
  country?(c: Context<Env>): string | null | undefined | Promise<string | null | undefined>
  /** Hears of each bad line, which is then skipped. Without it, a bad line throws. */
  onInvalid?(line: InvalidLine): void
}

const NAME = '_redirects'

/**
 * Applies the rules of a `_redirects` file: the first that fits, in file order.
 * @example app.pre(redirectsFile('/old/* /new/:splat 301', { dialect: 'cloudflare' }))
 */
export function redirectsFile<Env = unknown>(
  text: RuleFile,
  options: RedirectsFileOptions<Env>,
): Middleware<Env> {
  demand('redirectsFile text', text, aRuleFile)
  demand('redirectsFile dialect', options?.dialect, aDialect)
  checkOptions('redirectsFile', options, {
    dialect: aDialect,
    files: someFiles,
    country: aFunction,
    onInvalid: aFunction,
    ...SKIP_EXPECTATIONS,
  })
  const { dialect, files, country, onInvalid } = options
  const settings: Settings = {
    quirks: QUIRKS[dialect],
    hasFiles: files !== undefined,
    rivalsOf: contentRivals(files),
    countryOf: (c) => (country ? country(c as Context<Env>) : cloudflareCountry(c.request)),
  }

  const rules: Rule[] = []
  const lines = linesOf(text, NAME, /(?:^|\s)#.*/s)
  readLines(lines, { name: NAME, maxLength: 4096, onInvalid }, ({ line, text }) => {
    rules.push(ruleOf(fieldsOf(text, dialect), { file: NAME, line, text }, settings))
  })
  return ruleStep('redirectsFile', rules, options)
}
