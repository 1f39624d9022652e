import { aFunction, aString, demand } from '../../config/expectations.ts'
import { checkOptions, oneOf } from '../../config/options.ts'
import { type Answer, after } from '../../http/answer.ts'
import { copyResponse } from '../../http/copy-response.ts'
import { REDIRECT_CODES, type RedirectCode, redirect } from '../../http/redirect.ts'
import type { LinkContext } from '../../router/link.ts'
import type { Middleware, Next } from '../../router/types.ts'
import { ANY_METHOD } from '../../tree/tree.ts'
import { pathToQuery } from '../../url/encode.ts'
import { mergeSlashes } from '../../url/path.ts'
import { canonicalSearch } from '../../url/search.ts'
import { defineStep, SKIP_EXPECTATIONS, type SkipOptions } from '../shared/step.ts'
import { locationPath, writePath } from '../shared/target.ts'
import { parseFile, throwInvalid } from './file.ts'
import { createFinder } from './finder.ts'
import type { Values } from './match.ts'
import { fill } from './target.ts'
import {
  type Dialect,
  type FileRule,
  type InvalidLine,
  labelOf,
  type RedirectsFileFacts,
  YIELDS,
} from './types.ts'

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
  const rules = parseFile(text, dialect, onInvalid)
  const find = createFinder(rules, dialect)

  const facts: RedirectsFileFacts = { kind: 'redirectsFile', rules }
  return defineStep({ name: 'redirectsFile', facts, options }, (c, next) => {
    const hit = find(c)
    if (!hit) return next()
    const { rule, result: values } = hit
    // On Netlify a file beats an unforced rule. Here a route does, for its preflight too.
    if (!rule.forced && c.router.routeFor(c.method === 'OPTIONS' ? ANY_METHOD : c.method, c.path)) {
      c.trace?.(labelOf(rule) + YIELDS)
      return next()
    }
    c.trace?.(labelOf(rule))
    return apply(c, next, rule, values, dialect)
  })
}

function apply(
  c: LinkContext,
  next: Next,
  { target, status }: FileRule,
  values: Values,
  dialect: Dialect,
): Answer {
  const filled = fill(target.path, values)
  const merges = dialect === 'cloudflare' && values.size > 0 && !target.origin
  const path = merges ? mergeSlashes(filled) : filled
  const search = target.query
    ? canonicalSearch(`?${fill(target.query, values, pathToQuery)}`)
    : c.search

  if (REDIRECT_CODES.includes(status)) {
    // Without placeholders, the path was made canonical when the file was loaded.
    const safePath = values.size > 0 ? locationPath(c, path) : path
    const location = target.origin ? target.origin + safePath : c.base + safePath
    const fragment = target.fragment ? `#${fill(target.fragment, values)}` : ''
    return redirect(location + search + fragment, status as RedirectCode)
  }

  writePath(c, path)
  c.search = search
  return status === 200 ? next() : after(next(), (page) => withStatus(page, status))
}

/** Sends the target's page, or the 404 page if there is none, under the rule's status. */
const withStatus = (page: Response, status: number): Response =>
  page.ok || page.status === 404 ? copyResponse(page, { status, headers: page.headers }) : page
