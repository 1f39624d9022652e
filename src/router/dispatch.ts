import { errorResponse, run } from './chain.ts'
import { RequestContext } from './context.ts'
import { chainFor } from './miss.ts'
import { pathToTry, redirectBehavior, resolve } from './resolve.ts'
import type { Link, Table } from './table.ts'
import type { Answer, Context, ExecutionCtx } from './types.ts'

/** The way of a request: canonical URL, steps, lookup, middleware, handler. */
export function dispatch(
  table: Table,
  request: Request,
  env?: unknown,
  ctx?: ExecutionCtx,
): Answer {
  const chain = (table.chain ??= [...table.steps, route])
  try {
    const c = new RequestContext(table, request, env, ctx)
    // Deno's server, whose info has `completed`, drops the body itself. Given none, it would
    // claim a length of 0.
    const isHead = c.method === 'HEAD' && !('completed' in Object(env))
    const answer = chain.length > 1 ? runSteps(c, chain) : route(c)
    return isHead ? withoutBody(answer) : answer
  } catch (error) {
    const answer = errorResponse(error)
    return request.method === 'HEAD' ? withoutBody(answer) : answer
  }
}

export function runSteps(c: RequestContext, chain: Link[]): Answer {
  // No redirect will bring the clean path back through the steps, so they get it at once.
  if (/%|\/\//.test(c.path) && redirectBehavior(c) === 'useHandler') c.path = pathToTry(c)
  return run(c, chain)
}

function route(context: Context): Answer {
  const c = context as RequestContext
  const found = resolve(c)
  return run(c, 'links' in found ? (found.chain ??= found.links()) : chainFor(c, found))
}

function withoutBody(answer: Answer): Answer {
  if (!(answer instanceof Response)) return answer.then(withoutBody)
  // The headers are copied first: Bun forgets a file's content type once its body is touched.
  const head = new Response(null, answer)
  answer.body?.cancel().catch(() => {})
  return head
}
