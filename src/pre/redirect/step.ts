import { type RedirectCode, redirect } from '../../http/redirect.ts'
import { originOf } from '../../http/request-line.ts'
import type { LinkContext } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import { trimTrailingSlashes } from '../../url/path.ts'
import type { Spelling, Step } from '../shared/facts.ts'
import { type SkipOptions, skipTest } from '../shared/skip.ts'
import { defineStep } from '../shared/step.ts'
import { mustLoop } from './loops.ts'
import { corrected, type Policy, wantedPath } from './policy.ts'

/** A step that enforces a policy: by a redirect with `code`, or in place without one. */
export function policyStep<Env>(
  name: string,
  policy: Policy,
  code: RedirectCode | undefined,
  options: SkipOptions,
): Middleware<Env> {
  const spelling: Spelling = {
    code,
    wantsHttps: Boolean(policy.https),
    correct: (address) => corrected(policy, address),
  }
  const facts = { spelling }
  const skips = skipTest(options)
  const { trailingSlash } = policy
  const onlyHttps = policy.https && !policy.www && !policy.host && !trailingSlash
  const checkAfter = (earlier: readonly Step[]): void => {
    if (!options.skip) refuseLoop(name, spelling, earlier)
  }

  // Skipping is done here, because a skipped request can still concern the slash policy.
  return defineStep({ name, facts, options, skipsItself: true, checkAfter }, (c, next) => {
    if (onlyHttps && c.scheme === 'https') return next()
    const inCharge = wantedPath(trailingSlash, c.path)
    if (skips?.(c)) {
      if (code && inCharge === c.path && !skipsOtherSpelling(c, skips)) c.keepTrailingSlash = true
      return next()
    }
    if (code && !c.host) return next()

    const wanted = corrected(policy, c)
    if (wanted && code) {
      return redirect(originOf(wanted) + c.base + wanted.path + c.search, code)
    }
    if (wanted) c.path = wanted.path
    if (inCharge) c.keepTrailingSlash = true
    return next()
  })
}

/** If not, a slash redirect of the router would be sent straight back by this step. */
function skipsOtherSpelling(c: LinkContext, skips: (c: LinkContext) => boolean): boolean {
  const { path } = c
  c.path = path.endsWith('/') ? trimTrailingSlashes(path) : `${path}/`
  const skipped = skips(c)
  c.path = path
  return skipped
}

function refuseLoop(name: string, own: Spelling, earlier: readonly Step[]): void {
  for (const step of earlier) {
    const other = step.facts?.spelling
    if (other && !step.hasSkip && mustLoop([other, own])) {
      throw new TypeError(
        `${name}() undoes ${step.name}(), so clients would be redirected for ever: ` +
          'remove one, or keep them apart with a skip function',
      )
    }
  }
}
