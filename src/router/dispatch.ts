import type { Answer } from '../http/answer.ts'
import { headAnswer } from '../http/head.ts'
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
  let answer: Answer
  let isHead: boolean
  try {
    const c = new RequestContext(table, request, env, ctx, mount)
    isHead = c.method === 'HEAD'
    answer = chain.length > 1 ? runSteps(c, chain) : route(c)
  } catch (error) {
    isHead = request.method === 'HEAD'
    answer = errorResponse(error)
  }
  if (!isHead || mount) return answer
  return forHead(answer, env, ctx)
}

export function runSteps(c: RequestContext, chain: Link[]): Answer {
  cleanBeforeSteps(c)
  return run(c, chain)
}

function route(context: Context): Answer {
  const c = context as RequestContext
  const found = resolve(c)
  c.chain = 'links' in found ? (found.chain ??= found.links()) : chainFor(c, found)
  return run(c, c.chain)
}

function forHead(answer: Answer, env: unknown, ctx: unknown): Answer {
  if (!(answer instanceof Response)) return answer.then((response) => forHead(response, env, ctx))
  try {
    return headAnswer(answer, env, ctx)
  } catch (error) {
    return headAnswer(errorResponse(error), env, ctx)
  }
}
