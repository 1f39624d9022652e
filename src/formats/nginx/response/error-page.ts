// `error_page`: replaces a status that nginx has decided on with a page or a redirect.
import { isRedirectCode } from '../../../http/redirect.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ownList } from '../config/block.ts'
import { ALSO_IN_IF, type DirectiveTypes, setting } from '../config/loader.ts'
import type { ErrorPage } from '../config/settings.ts'
import { goTo, type NginxScope, type Outcome, traceDirective } from '../scope.ts'
import { parseFlag, parseStatus } from '../syntax/values.ts'
import { fill } from '../variables/template.ts'
import { redirectTo } from './redirect.ts'

export const ERROR_PAGE_DIRECTIVES: DirectiveTypes = {
  error_page: {
    within: ALSO_IN_IF,
    args: [2, Infinity],
    load(directive, block, { variables }) {
      const words = directive.args.slice(0, -1)
      const written = words.at(-1)?.startsWith('=') ? words.pop()?.slice(1) : undefined
      const statuses = words.map(parseStatus)
      if (statuses.length === 0 || statuses.some((status) => status < 300)) {
        rejectRule('list statuses from 300 to 599, as in error_page 404 /404.html;')
      }
      const newStatus = written === undefined ? undefined : written ? parseStatus(written) : 0
      const target = variables.parse(directive.args.at(-1) as string)
      ownList(block, 'errorPages').push({ directive, statuses, newStatus, target })
    },
  },
  recursive_error_pages: setting('hasRecursiveErrorPages', parseFlag),
}

export function findErrorPage(scope: NginxScope, status: number): ErrorPage | undefined {
  if (!scope.allowsErrorPage || status === 444) return undefined
  return scope.block.settings.errorPages?.find(({ statuses }) => statuses.includes(status))
}

/** Returns the status itself if the current block has no page for it. */
export function applyErrorPage(scope: NginxScope, status: number): Outcome {
  const page = findErrorPage(scope, status)
  if (!page) return status
  const { directive, newStatus, target } = page
  traceDirective(scope, directive)
  scope.allowsErrorPage = Boolean(scope.block.settings.hasRecursiveErrorPages)
  scope.errorStatus = newStatus ?? status
  const url = fill(target, scope)
  if (!/^[/@]/.test(url)) {
    return redirectTo(scope, newStatus && isRedirectCode(newStatus) ? newStatus : 302, url, target)
  }
  scope.isFallback = true
  if (url.startsWith('/')) switchToGet(scope)
  return goTo(scope, url)
}

export function switchToGet({ c }: NginxScope): void {
  if (c.method !== 'HEAD' && c.method !== 'GET') c.method = 'GET'
}
