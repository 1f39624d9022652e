import type { AnyParams, ParamsOf } from '../tree/params.ts'
import type { Handler, Middleware } from './types.ts'

type Rest<Env, Params, State> = [
  ...middleware: Middleware<Env, object, Params, NoInfer<State>>[],
  handler: Handler<Env, Params, NoInfer<State>>,
]

/** One middleware that adds `Adds` to the state, and whatever follows it. */
type Then<Env, Params, State, Adds, Following extends unknown[]> = [
  middleware: Middleware<Env, Adds, Params, NoInfer<State>>,
  ...Following,
]

type One<Env, Params, State, A> = Then<Env, Params, State, A, Rest<Env, Params, State & A>>
type Two<Env, Params, State, A, B> = Then<Env, Params, State, A, One<Env, Params, State & A, B>>
type Three<Env, Params, State, A, B, C> = Then<
  Env,
  Params,
  State,
  A,
  Two<Env, Params, State & A, B, C>
>

type ParamsAt<Prefix extends string, Pattern extends string> = NoInfer<
  string extends Prefix | Pattern
    ? ParamsOf<Prefix> & ParamsOf<Pattern>
    : ParamsOf<`${Prefix}${Pattern}`>
>

/**
 * Registers a route: a pattern, any middleware, and the handler. The state that the first three
 * middleware add is typed for those after them. `Lead` is the method argument of `on`.
 */
export interface AddRoute<Env, State, Prefix extends string, Self, Lead extends unknown[] = []> {
  <Pattern extends string>(
    ...args: [...Lead, pattern: Pattern, handler: Handler<Env, ParamsAt<Prefix, Pattern>, State>]
  ): Self
  <Pattern extends string, A = object, B = object, C = object>(
    ...args: [...Lead, pattern: Pattern, ...Three<Env, ParamsAt<Prefix, Pattern>, State, A, B, C>]
  ): Self
  <Pattern extends string, A = object, B = object>(
    ...args: [...Lead, pattern: Pattern, ...Two<Env, ParamsAt<Prefix, Pattern>, State, A, B>]
  ): Self
  <Pattern extends string, A = object>(
    ...args: [...Lead, pattern: Pattern, ...One<Env, ParamsAt<Prefix, Pattern>, State, A>]
  ): Self
  <Pattern extends string>(
    ...args: [...Lead, pattern: Pattern, ...Rest<Env, ParamsAt<Prefix, Pattern>, State>]
  ): Self
}

/** The arguments of `use` and `pre`. The state that the first four add is typed. */
export type Stack<Env, State, A, B, C, D, Params = AnyParams> = [
  first?: Middleware<Env, A, Params, State>,
  second?: Middleware<Env, B, Params, NoInfer<State & A>>,
  third?: Middleware<Env, C, Params, NoInfer<State & A & B>>,
  fourth?: Middleware<Env, D, Params, NoInfer<State & A & B & C>>,
  ...more: Middleware<Env, object, Params, NoInfer<State & A & B & C & D>>[],
]
