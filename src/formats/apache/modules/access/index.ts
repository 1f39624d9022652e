// This folder is Apache's access control. This file combines its parts: order.ts has `Order`, `Allow`
// and `Deny`, require.ts has `Require`, and basic-auth.ts has passwords.
import { declaredLength } from '../../../../http/body.ts'
import { type Task, wait } from '../../../../http/task.ts'
import { traceFired } from '../../../../rules/passes/trace.ts'
import type { Rule } from '../../../../rules/rule.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import { isServerFile } from '../../../web-server/site-files.ts'
import { type DirectiveParser, type Directives, listDirective } from '../../config/context.ts'
import type { LoadChildren } from '../../config/preprocessor.ts'
import { settingOf } from '../../config/section.ts'
import type { ApacheRequest, Status } from '../../request/request.ts'
import { splitWords, takeWords } from '../../syntax/words.ts'
import { AUTH_DIRECTIVES, challenge, logIn } from './basic-auth.ts'
import { findHostRefusal, ORDER_DIRECTIVES, satisfiesAny } from './order.ts'
import { authorize, methodTest, REQUIRE_DIRECTIVES, requireContainers } from './require.ts'

const precondition =
  (parse: (args: string) => (r: ApacheRequest) => number | undefined): DirectiveParser =>
  (args, context, directive) => {
    const entry = { check: parse(args), rule: listDirective(context, directive) }
    context.section.preconditions ??= new Map()
    context.section.preconditions.set(directive.name, entry)
  }

export const ACCESS_DIRECTIVES: Directives = {
  ...ORDER_DIRECTIVES,
  ...REQUIRE_DIRECTIVES,
  ...AUTH_DIRECTIVES,
  sslrequiressl: precondition(() => (r) => (r.c.scheme === 'https' ? undefined : 403)),
  allowmethods: precondition((args) => {
    const isListed = methodTest(splitWords(args))
    return (r) => (args.toLowerCase() === 'reset' || isListed(r.method) ? undefined : 405)
  }),
  limitrequestbody: precondition((args) => {
    if (!/^\d+$/.test(args)) rejectRule('write it as LimitRequestBody 1048576, in bytes')
    const limit = Number(args)
    return ({ c: { request }, failure }) => {
      if (limit === 0 || failure) return undefined
      // The body is not read here, so one of unknown length cannot be let through.
      const length = declaredLength(request)
      if (length === undefined) return request.body ? 411 : undefined
      return length > limit ? 413 : undefined
    }
  }),
}

export function accessContainers(loadChildren: LoadChildren): Directives {
  const limit: DirectiveParser = (args, context, { name, children }) => {
    const isListed = methodTest(takeWords(args, 1, Infinity, '<Limit POST PUT>'))
    const { limit: outer = () => true } = context
    const limit = (method: string): boolean =>
      outer(method) && isListed(method) === (name === '<limit')
    loadChildren(children, { ...context, limit })
  }
  return { '<limit': limit, '<limitexcept': limit, ...requireContainers(loadChildren) }
}

export function* checkAccess(r: ApacheRequest): Task<Status | undefined> {
  const closedBy = settingOf(r, 'closedBy')
  if (closedBy) return refuse(r, closedBy, { status: 403 })
  if (r.entry !== 'route' && !r.proxy && isServerFile(r.filename)) return { status: 403 }
  // Apache does not ask again after a rewrite, or for an error document, if the same sections apply.
  const { sections, checkedSections } = r
  const isSame =
    checkedSections?.length === sections.length &&
    sections.every((it, i) => it === checkedSections[i])
  if (isSame) return undefined
  r.checkedSections = sections
  if (settingOf(r, 'preconditions')) {
    const innermost = new Map(r.sections.flatMap(({ preconditions }) => [...(preconditions ?? [])]))
    for (const { rule, check } of innermost.values()) {
      const status = check(r)
      if (status) return refuse(r, rule, { status })
    }
  }

  const hostRefusal = findHostRefusal(r)
  const isEitherEnough = satisfiesAny(r)
  if (hostRefusal && !isEitherEnough) return refuse(r, hostRefusal, { status: 403 })
  const requirements = settingOf(r, 'requirements')
  if (!requirements || (isEitherEnough && !hostRefusal)) return undefined

  // A password is asked for only if it could change the result.
  r.user = undefined
  let verdict = yield* authorize(r)
  if (verdict === 'needs user') {
    r.user = yield* wait(logIn(r))
    if (r.user !== undefined) verdict = yield* authorize(r)
    if (verdict !== 'granted') return refuse(r, requirements.rule, challenge(r))
  }
  return verdict === 'granted' ? undefined : refuse(r, requirements.rule, { status: 403 })
}

function refuse(r: ApacheRequest, rule: Rule, status: Status): Status {
  traceFired(r, rule)
  return status
}
