// A task is a procedure with many points at which it may have to wait, such as looking up one file
// after another. It reads like an async function, with `yield* wait(x)` in place of `await x`. But
// it stays synchronous for as long as nothing returns a Promise, which `check` depends on.
import { isThenable } from './maybe-promise.ts'

/** What a task function returns. Call one task from another with `yield*`. */
export type Task<Result> = Generator<PromiseLike<unknown>, Result, unknown>

/** Gives the value, and pauses the task first if it is a Promise. A rejection is thrown here. */
export function* wait<Value>(value: Value | PromiseLike<Value>): Task<Value> {
  return isThenable(value) ? ((yield value) as Value) : value
}

/** Runs a task to its end. The result is a Promise only if the task had to wait. */
export function runTask<Result>(task: Task<Result>): Result | Promise<Result> {
  const step = task.next()
  return step.done ? step.value : finishLater(task, step.value)
}

async function finishLater<Result>(
  task: Task<Result>,
  firstPending: PromiseLike<unknown>,
): Promise<Result> {
  let pending = firstPending
  for (;;) {
    const step = await Promise.resolve(pending).then(
      (value) => task.next(value),
      (error) => task.throw(error),
    )
    if (step.done) return step.value
    pending = step.value
  }
}
