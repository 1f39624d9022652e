// `auth_request`: asks another location, usually a proxy to a login service, whether a request may go on.
import type { Task } from '../../../http/task.ts'
import { setVariable } from '../../../rules/passes/scope.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ownList } from '../config/block.ts'
import type { DirectiveTypes } from '../config/loader.ts'
import { type NginxScope, traceDirective } from '../scope.ts'
import { parseVariableName } from '../variables/index.ts'
import { fill } from '../variables/template.ts'

/** Takes a scope through the config without checking access, and returns the status of its response. */
export type Subrequest = (scope: NginxScope) => Task<number>

export const AUTH_REQUEST_DIRECTIVES: DirectiveTypes = {
  auth_request: {
    load(directive, { settings }) {
      const [uri = ''] = directive.args
      if (!/^(?:off$|\/)/.test(uri))
        rejectRule('write the path of a location, such as /auth, or off')
      settings.authRequest = uri === 'off' ? undefined : { directive, uri }
    },
  },
  auth_request_set: {
    args: [2, 2],
    load({ args: [name = '', value = ''] }, block, { variables }) {
      const assignment = { name: parseVariableName(name), value: variables.parse(value) }
      ownList(block, 'authRequestVariables').push(assignment)
    },
  },
}

/** Returns 200 if the location allows the request, else the status to refuse it with. Undefined if there is none to ask. */
export function* askAuthLocation(scope: NginxScope, send: Subrequest): Task<number | undefined> {
  const { authRequest, authRequestVariables = [] } = scope.block.settings
  if (!authRequest) return undefined
  const { c } = scope
  traceDirective(scope, authRequest.directive)
  // A dry run asks no upstream, so it shows what a visitor gets who has not logged in.
  if (c.trace) {
    traceEvent(
      scope,
      () => 'The login service is not asked, so the request counts as not logged in',
    )
    return 401
  }
  scope.variables ??= new Map()
  scope.shapes ??= new Map()
  const subrequest: NginxScope = {
    ...scope,
    uri: authRequest.uri,
    query: undefined,
    startsAt: 'server',
    isInternal: true,
    isUriAsSent: false,
    hasLeftLocation: false,
    errorStatus: undefined,
    outerMethod: c.method,
  }
  // As a GET, the subrequest leaves the body unread for the request itself.
  c.method = 'GET'
  let status: number
  try {
    status = yield* send(subrequest)
  } finally {
    c.method = subrequest.outerMethod as string
  }
  for (const { name, value } of authRequestVariables) {
    setVariable(scope, name, fill(value, subrequest))
    scope.shapes.delete(name)
  }
  scope.varyNames = subrequest.varyNames
  const challenge = status === 401 && subrequest.upstreamHeaders?.get('www-authenticate')
  if (challenge) scope.pendingHeaders = { ...scope.pendingHeaders, 'www-authenticate': challenge }
  if (status >= 200 && status < 300) return 200
  return status === 401 || status === 403 ? status : 500
}
