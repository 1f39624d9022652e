import type { Answer } from '../http/answer.ts'
import { serverDropsHeadBody } from '../runtime/head.ts'
import { errorResponse, run } from './chain.ts'
import { RequestContext } from './context.ts'
import type { Link } from './link.ts'
import { chainFor } from './miss.ts'
import { resolve } from './resolve.ts'
import type { Mount, Table } from './table.ts'
import type { Context, ExecutionCtx } from './types.ts'
import { cleanBeforeSteps } from './unclean-path.ts'

/** The way of a request: canonical URL, steps, lookup, middleware, handler. */
export function dispatch(
  table: Table,
  request: Request,
  env?: unknown,
  ctx?: ExecutionCtx,
  mount?: Mount,
): Answer {
  const chain = (table.chain ??= [...table.steps, route])
  try {
    const c = new RequestContext(table, request, env, ctx, mount)
    const dropsBody = c.method === 'HEAD' && !mount && !serverDropsHeadBody(env)
    const answer = chain.length > 1 ? runSteps(c, chain) : route(c)
    return dropsBody ? withoutBody(answer) : answer
  } catch (error) {
    const answer = errorResponse(error)
    return request.method === 'HEAD' ? withoutBody(answer) : answer
  }
}

export function runSteps(c: RequestContext, chain: Link[]): Answer {
  cleanBeforeSteps(c)
  return run(c, chain)
}

function route(context: Context): Answer {
  const c = context as RequestContext
  const found = resolve(c)
  return run(c, 'links' in found ? (found.chain ??= found.links()) : chainFor(c, found))
}

function withoutBody(answer: Answer): Answer {
  if (!(answer instanceof Response)) return answer.then(withoutBody).catch(errorResponse)
  answer.body?.cancel().catch(() => {})
  return new Response(null, answer)
}
