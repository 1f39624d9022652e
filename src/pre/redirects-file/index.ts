import { aFunction, aString, demand } from '../../config/expectations.ts'
import { checkOptions, oneOf } from '../../config/options.ts'
import type { Middleware } from '../../router/types.ts'
import { ruleStep } from '../shared/rule-step.ts'
import { SKIP_EXPECTATIONS, type SkipOptions } from '../shared/skip.ts'
import { parseFile, throwInvalid } from './file.ts'
import type { Dialect, InvalidLine } from './types.ts'

export type { InvalidLine }

export interface RedirectsFileOptions<Env = unknown> extends SkipOptions<Env> {
  /** They differ in the default status, trailing slashes, splats and `!`. */
  dialect: Dialect
  /** Hears of each bad line, which is then skipped. Without it, a bad line throws. */
  onInvalid?(line: InvalidLine): void
}

/**
 * Applies the rules of a `_redirects` file: the first that fits, in file order.
 * @example app.pre(redirectsFile('/old/* /new/:splat 301', { dialect: 'cloudflare' }))
 */
export function redirectsFile<Env = unknown>(
  text: string,
  options: RedirectsFileOptions<Env>,
): Middleware<Env> {
  const aDialect = oneOf('cloudflare', 'netlify')
  demand('redirectsFile text', text, [aString[0], "the file's contents as a string"])
  demand('redirectsFile dialect', options?.dialect, aDialect)
  checkOptions('redirectsFile', options, {
    dialect: aDialect,
    onInvalid: aFunction,
    ...SKIP_EXPECTATIONS,
  })
  const { dialect, onInvalid = throwInvalid } = options
  return ruleStep('redirectsFile', parseFile(text, dialect, onInvalid), options)
}
