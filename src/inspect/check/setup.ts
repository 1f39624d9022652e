// What shows in the configuration itself.
import type { HealthcheckFacts } from '../../pre/healthcheck/checker.ts'
import type { MethodOverrideFacts } from '../../pre/method-override/getters.ts'
import type { RedirectFacts } from '../../pre/redirect/policy.ts'
import {
  hasFragment,
  hasLiteralStar,
  labelOf,
  type RedirectsFileFacts,
} from '../../pre/redirects-file/types.ts'
import type { RewriteFacts } from '../../pre/rewrite/rule.ts'
import { alternatives } from '../../pre/shared/regex-syntax.ts'
import { factsOf, type Step } from '../../pre/shared/step.ts'
import type { Table } from '../../router/table.ts'
import type { Finding } from './finding.ts'
import { nameActor } from './site.ts'

function hiddenRoutes(step: Step, { tree }: Table): Finding[] {
  return (factsOf<HealthcheckFacts>(step, 'healthcheck')?.paths ?? []).flatMap(
    (path): Finding | [] => {
      const leaf = tree.find('GET', path) ?? tree.find('HEAD', path)
      // A route with params loses one path of many.
      if (!leaf || leaf.names.length > 0 || leaf.isPrefix) return []
      return {
        kind: 'hidden-route',
        message: `healthcheck() answers ${path}, so the route ${leaf.method} ${leaf.pattern} does not`,
        mend: `Move the route, or set that probe's path to ""`,
      }
    },
  )
}

function unanchored(step: Step): Finding[] {
  const isLoose = (tokens: string[]): boolean => !tokens.includes('^') && !tokens.includes('$')
  return (factsOf<RewriteFacts>(step, 'rewrite')?.rules ?? [])
    .filter(({ regex }) => alternatives(regex.tokens).some(isLoose))
    .map(({ label }) => ({
      kind: 'unanchored-pattern',
      message: `${nameActor({ step, label })} has no anchor, so it also matches in the middle of other paths`,
      mend: 'Start the pattern with ^, and end it with $ for a whole path',
    }))
}

function unmatchableSources(step: Step): Finding[] {
  const kind = 'unmatchable-source'
  return (factsOf<RedirectsFileFacts>(step, 'redirectsFile')?.rules ?? []).flatMap(
    (rule): Finding | [] => {
      const name = nameActor({ step, label: labelOf(rule) })
      if (hasFragment(rule)) {
        const message = `${name} has a fragment in its source, and clients never send one`
        return { kind, message, mend: 'Remove the line' }
      }
      if (!hasLiteralStar(rule.shapes.flat())) return []
      const message = `${name} matches only a real "*": on Netlify a splat ends a segment`
      return { kind, message, mend: 'Write it as a rewrite() rule, or remove it' }
    },
  )
}

function httpsBeforeProxy(step: Step, { steps }: Table): Finding[] {
  const proxyAt = steps.findIndex((other) => factsOf(other, 'trustedProxy'))
  if (!factsOf<RedirectFacts>(step, 'redirect')?.policy.https || proxyAt < steps.indexOf(step)) {
    return []
  }
  const message = `${step.name}() runs before trustedProxy(), so behind a proxy that ends TLS it redirects for ever`
  return [{ kind: 'https-before-proxy', message, mend: 'Put trustedProxy() first' }]
}

function queryGetter(step: Step): Finding[] {
  if (!factsOf<MethodOverrideFacts>(step, 'methodOverride')?.readsQuery) return []
  const message = 'methodOverride() reads the query, which any site can put into a link or a form'
  return [{ kind: 'query-getter', message, mend: 'Use headerGetter() or formFieldGetter()' }]
}

export const setupFindings = (table: Table): Finding[] =>
  [...table.steps, ...table.middleware].flatMap((step) =>
    [hiddenRoutes, unanchored, unmatchableSources, httpsBeforeProxy, queryGetter].flatMap((find) =>
      find(step, table),
    ),
  )
