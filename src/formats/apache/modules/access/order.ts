// mod_access_compat: `Order`, `Allow`, `Deny` and `Satisfy` from Apache 2.2. A section with any of the
// four replaces all that the outer sections have said with them.
import type { Rule } from '../../../../rules/rule.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import {
  type Context,
  type DirectiveParser,
  type Directives,
  listDirective,
} from '../../config/context.ts'
import { settingOf } from '../../config/section.ts'
import type { Clients, LimitedRules } from '../../config/settings.ts'
import { type ApacheRequest, getEnv } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { takeChoice, takeWords } from '../../syntax/words.ts'
import { AddressSet, LOOPBACK } from './addresses.ts'

const noClients = (): Clients => ({ hasAll: false, addresses: new AddressSet(), variables: [] })

function rulesFor(context: Context, directive: Directive): LimitedRules {
  context.section.hostRules ??= { rule: listDirective(context, directive), byLimit: new Map() }
  const { byLimit } = context.section.hostRules
  const rules = byLimit.get(context.limit) ?? { allow: noClients(), deny: noClients() }
  byLimit.set(context.limit, rules)
  return rules
}

const addClients =
  (list: 'allow' | 'deny'): DirectiveParser =>
  (args, context, directive) => {
    const [from, ...words] = takeWords(args, 2, Infinity, 'Deny from 192.0.2.1')
    if (from.toLowerCase() !== 'from') rejectRule('write it as Deny from 192.0.2.1')
    const clients = rulesFor(context, directive)[list]
    for (const word of words) {
      if (word.startsWith('#')) break
      if (/^all$/i.test(word)) clients.hasAll = true
      else if (/^env=/i.test(word)) clients.variables.push(word.slice(4))
      // `none` is a common slip. Apache takes it for a host name, which nobody has.
      else if (!/^none$/i.test(word))
        clients.addresses.add(word === 'localhost' ? LOOPBACK : [word])
    }
  }

export const ORDER_DIRECTIVES: Directives = {
  order(args, context, directive) {
    const order = takeChoice(args, 'allow,deny', 'deny,allow', 'mutual-failure')
    rulesFor(context, directive).deniesByDefault = order !== 'deny,allow'
  },
  satisfy(args, context, directive) {
    rulesFor(context, directive).isEitherEnough = takeChoice(args, 'all', 'any') === 'any'
  },
  allow: addClients('allow'),
  deny: addClients('deny'),
}

function rulesForMethod(r: ApacheRequest): LimitedRules[] {
  const hostRules = settingOf(r, 'hostRules')
  if (!hostRules) return []
  return [...hostRules.byLimit].flatMap(([limit, rules]) =>
    limit?.(r.method) === false ? [] : rules,
  )
}

const isListed = (r: ApacheRequest, { hasAll, addresses, variables }: Clients): boolean =>
  hasAll ||
  addresses.has(r.c.clientIp) ||
  variables.some(
    (name) => (getEnv(r, name.replace(/^!/, '')) === undefined) === name.startsWith('!'),
  )

/** Returns a line to blame if the rules refuse the client. */
export function findHostRefusal(r: ApacheRequest): Rule | undefined {
  const all = rulesForMethod(r)
  if (all.length === 0) return undefined
  const isAllowed = all.some(({ allow }) => isListed(r, allow))
  const isDenied = all.some(({ deny }) => isListed(r, deny))
  const deniesByDefault = all.findLast(
    (rules) => rules.deniesByDefault !== undefined,
  )?.deniesByDefault
  const isRefused = deniesByDefault ? isDenied || !isAllowed : isDenied && !isAllowed
  return isRefused ? settingOf(r, 'hostRules')?.rule : undefined
}

/** Whether `Satisfy Any` makes it enough to pass either these rules or `Require`. */
export const satisfiesAny = (r: ApacheRequest): boolean =>
  rulesForMethod(r).findLast((rules) => rules.isEitherEnough !== undefined)?.isEitherEnough ?? false
