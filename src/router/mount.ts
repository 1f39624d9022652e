import type { Answer, Context, ExecutionCtx, Handler } from './types.ts'

// A method's parameters are compared loosely, so apps with their own env and ctx types fit.
interface Fetcher {
  fetch(request: Request, env: unknown, ctx: ExecutionCtx | undefined): Answer
}

/** A fetch function, or an object that has one. */
export type Mountable = Fetcher | Fetcher['fetch']

interface Mount {
  /** The prefixes stripped on the way here. */
  base: string
  /** The context that saw the client's own request. */
  outermost: Context
}

/** Tells a mounted Router where it stands, so that its redirects keep the prefix. */
export const mounts: WeakMap<Request, Mount> = new WeakMap()

export const mountOf = (c: Context): Mount => mounts.get(c.request) ?? { base: '', outermost: c }

export function mountHandler(prefix: string, app: Mountable): Handler {
  const depth = prefix.split('/').length
  return function mount(c) {
    const { path } = c
    const stripped = path.split('/', depth).join('/')
    const { base, outermost } = mountOf(c)
    c.path = path.slice(stripped.length)
    const request = c.toRequest()
    c.path = path
    mounts.set(request, { base: base + stripped, outermost })
    return 'fetch' in app
      ? app.fetch(request, c.env, c.executionCtx)
      : app(request, c.env, c.executionCtx)
  }
}
