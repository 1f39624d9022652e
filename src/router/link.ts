import type { Link } from './table.ts'
import type { Middleware } from './types.ts'

/** Names a built-in step or middleware, so that errors and `explain` name it after minifying too. */
export function named<Env, Adds>(name: string, link: Link): Middleware<Env, Adds> {
  return Object.defineProperty(link, 'name', { value: name })
}

/** Goes on with a value at once, or when it has come: no Promise unless there is one already. */
export function after<Value, Result>(
  value: Value | PromiseLike<Value>,
  proceed: (value: Value) => Result | Promise<Result>,
): Result | Promise<Result> {
  return isThenable(value) ? Promise.resolve(value).then(proceed) : proceed(value)
}

export const isThenable = <Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> =>
  typeof (value as PromiseLike<Value> | undefined)?.then === 'function'
