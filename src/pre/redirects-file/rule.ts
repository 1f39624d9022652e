// Makes a rule of a line's fields.

import { isRedirectCode } from '../../http/redirect.ts'
import type { Action } from '../../rules/actions/action.ts'
import { Redirect } from '../../rules/actions/redirect.ts'
import { Rewrite } from '../../rules/actions/rewrite.ts'
import type { TargetStyle } from '../../rules/actions/target.ts'
import { withStatus } from '../../rules/actions/with-status.ts'
import type { Condition } from '../../rules/conditions/condition.ts'
import { hostIn, schemeIs } from '../../rules/conditions/host.ts'
import { allOf } from '../../rules/conditions/logic.ts'
import { pathShapes } from '../../rules/conditions/path-shape.ts'
import type { Rule, RuleOrigin } from '../../rules/rule.ts'
import type { Quirks } from './dialects.ts'
import type { Fields } from './line.ts'
import type { Source } from './source.ts'
import { parseTarget } from './target.ts'
import { refuse } from './types.ts'

const PLAIN: TargetStyle = {}
const MERGING: TargetStyle = { mergesSlashes: true }

export function ruleOf(fields: Fields, origin: RuleOrigin, quirks: Quirks): Rule {
  const { source, forced } = fields
  return {
    origin,
    condition: conditionOf(source, quirks),
    action: actionOf(fields, quirks),
    yieldsTo: forced ? undefined : quirks.rivals,
    remarks: source.remarks,
  }
}

function conditionOf({ site, shapes, query }: Source, quirks: Quirks): Condition {
  const path = pathShapes(shapes, quirks.ignoresTrailingSlash)
  if (!site && query.length === 0) return path
  return allOf([...(site ? [schemeIs(site.scheme), hostIn([site.host])] : []), path, ...query])
}

function actionOf({ source, to, status: written }: Fields, quirks: Quirks): Action {
  const target = parseTarget(to, source.names, PLAIN)
  if (quirks.mergesSlashes && source.names.length > 0 && !target.origin) target.style = MERGING
  const status = written === undefined ? quirks.defaultStatus : statusIn(written, quirks.statuses)
  if (isRedirectCode(status)) return new Redirect(target, status)

  if (target.origin && target.origin !== source.site?.origin) {
    refuse(
      `status ${status} cannot serve another origin: add a route with proxy() from preroute/proxy`,
    )
  }
  if (quirks.dropsQueryOfRewrite) target.query = undefined
  return status === 200 ? new Rewrite(target) : withStatus(new Rewrite(target), status)
}

function statusIn(token: string, allowed: readonly number[]): number {
  const status = allowed.find((code) => String(code) === token)
  return (
    status ?? refuse(`"${token}" is no status of this dialect: use one of ${allowed.join(', ')}`)
  )
}
