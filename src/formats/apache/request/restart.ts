// The two ways in which Apache turns to another URL without telling the client. An internal redirect
// starts the request over. A subrequest only looks a URL up, and the request may then adopt it.
import type { Task } from '../../../http/task.ts'
import { withinUrlLimit } from '../../../rules/built-path.ts'
import { START_OVER } from '../../../rules/passes/index.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { settingOf } from '../config/section.ts'
import { splitOnce } from '../syntax/words.ts'
import { normalizePath, unescapeBytes } from './paths.ts'
import {
  type ApacheRequest,
  copyRequest,
  emptyPassState,
  type Status,
  serverSections,
  setEnv,
} from './request.ts'

/** The phases of pass.ts. They are passed in, because pass.ts imports the modules that need them. */
export type RunPhases = (r: ApacheRequest) => Task<Status | undefined>

/** Apache's default for `LimitInternalRecursion`. */
export const MAX_RESTARTS = 10

function refuseLoop(r: ApacheRequest): Status {
  traceEvent(r, () => `The request has started over ${MAX_RESTARTS} times, so it gets 500`)
  return { status: 500 }
}

/** Prepares the next pass for a URL that is still encoded. Each variable `A` becomes `REDIRECT_A`. */
export function startOver(r: ApacheRequest, url: string): Status | typeof START_OVER {
  if (r.restarts >= MAX_RESTARTS) return refuseLoop(r)
  // A URL that is refused here has no folder yet, so only the server's own settings apply to it.
  r.sections = serverSections(r)
  const refusal = setUrl(r, url)
  if (refusal) return refusal
  Object.assign(r, emptyPassState())
  r.variables &&= new Map(Array.from(r.variables, ([name, value]) => [`REDIRECT_${name}`, value]))
  setEnv(r, 'REDIRECT_STATUS', String(r.failure?.status.status ?? 200))
  return START_OVER
}

/** Decodes a URL into the request, or returns the status that Apache gives to such a URL. */
function setUrl(r: ApacheRequest, url: string): Status | undefined {
  const [path, query] = splitOnce(splitOnce(withinUrlLimit(r.c, url), '#')[0], '?')
  if (/%(?![\da-f]{2})/i.test(path)) return { status: 400 }
  const allowsSlashes = (settingOf(r, 'encodedSlashes') ?? 'off') !== 'off'
  if (path.includes('%00') || (!allowsSlashes && /%2f/i.test(path))) return { status: 404 }
  const uri = normalizePath(unescapeBytes(path))
  if (uri === undefined) return { status: 400 }
  r.uri = uri
  r.query = query
  return undefined
}

/** Creates a subrequest for a decoded path. Run the phases on it to see what is there. */
export function createSubrequest(r: ApacheRequest, uri: string): ApacheRequest {
  return Object.assign(copyRequest(r), emptyPassState(), {
    uri,
    method: 'GET',
    depth: r.depth + 1,
    hasRewritingEnded: false,
  })
}

/** Makes the request go on as the subrequest. */
export function adopt(r: ApacheRequest, subrequest: ApacheRequest): void {
  const { method, depth, hasRewritingEnded } = r
  // The subrequest was checked as a GET, so its check must not stand for a later pass.
  Object.assign(r, subrequest, { method, depth, hasRewritingEnded, checkedSections: undefined })
}
