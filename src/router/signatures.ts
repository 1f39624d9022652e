// The types of the methods that take middleware. Each has one signature for any number of
// functions, since overloads would bury a mistake in one argument under all the others.
import type { AnyParams, ParamsAt, ParamsUnder } from '../tree/params.ts'
import type { Guarded, StateAt } from './guarded-state.ts'
import type { Middleware } from './types.ts'

/**
 * Functions in a row. The state that the first eight add is typed for those after them. `Lead` is
 * what else may stand first.
 */
export type Stack<Env, State, Params, A, B, C, D, E, F, G, H, Lead = never> = [
  first?: Lead | Middleware<Env, A, Params, NoInfer<State>>,
  second?: Middleware<Env, B, Params, NoInfer<State & A>>,
  third?: Middleware<Env, C, Params, NoInfer<State & A & B>>,
  fourth?: Middleware<Env, D, Params, NoInfer<State & A & B & C>>,
  fifth?: Middleware<Env, E, Params, NoInfer<State & A & B & C & D>>,
  sixth?: Middleware<Env, F, Params, NoInfer<State & A & B & C & D & E>>,
  seventh?: Middleware<Env, G, Params, NoInfer<State & A & B & C & D & E & F>>,
  eighth?: Middleware<Env, H, Params, NoInfer<State & A & B & C & D & E & F & G>>,
  ...more: Middleware<Env, object, Params, NoInfer<State & A & B & C & D & E & F & G & H>>[],
]

/**
 * Gives each addition a first guess, which any middleware overrules. While one is unknown, so is
 * the state, and a generic handler such as `websocket()` could not learn it.
 */
type Seeded<Adds> = { readonly '~nothing'?: Adds | object } | object | undefined | Detached

// biome-ignore lint/suspicious/noConfusingVoidType: it is the `this` of `const { get } = app`
type Detached = void

type RouteLink<Env, State, Prefix extends string, Pattern extends string, Adds, Added> = Middleware<
  Env,
  Adds,
  NoInfer<ParamsAt<Prefix, Pattern>>,
  NoInfer<StateAt<State, Prefix, Pattern> & Added>
>

/**
 * Registers a route: a pattern, any middleware, and the handler. Unlike the members of a `Stack`,
 * a parameter costs the checker nothing in a call that leaves it out.
 */
export type AddRoute<Env, State, Prefix extends string, Self> = <
  Pattern extends string,
  A = object,
  B = object,
  C = object,
  D = object,
  E = object,
  F = object,
  G = object,
  H = object,
>(
  this: Seeded<A | B | C | D | E | F | G | H>,
  pattern: Pattern,
  first?: RouteLink<Env, State, Prefix, Pattern, A, unknown>,
  second?: RouteLink<Env, State, Prefix, Pattern, B, A>,
  third?: RouteLink<Env, State, Prefix, Pattern, C, A & B>,
  fourth?: RouteLink<Env, State, Prefix, Pattern, D, A & B & C>,
  fifth?: RouteLink<Env, State, Prefix, Pattern, E, A & B & C & D>,
  sixth?: RouteLink<Env, State, Prefix, Pattern, F, A & B & C & D & E>,
  seventh?: RouteLink<Env, State, Prefix, Pattern, G, A & B & C & D & E & F>,
  eighth?: RouteLink<Env, State, Prefix, Pattern, H, A & B & C & D & E & F & G>,
  ...more: RouteLink<Env, State, Prefix, Pattern, object, A & B & C & D & E & F & G & H>[]
) => Self

/** The same after a method or several. */
export type AddRouteFor<Env, State, Prefix extends string, Self> = <
  Pattern extends string,
  A = object,
  B = object,
  C = object,
  D = object,
  E = object,
  F = object,
  G = object,
  H = object,
>(
  this: Seeded<A | B | C | D | E | F | G | H>,
  method: string | readonly string[],
  pattern: Pattern,
  first?: RouteLink<Env, State, Prefix, Pattern, A, unknown>,
  second?: RouteLink<Env, State, Prefix, Pattern, B, A>,
  third?: RouteLink<Env, State, Prefix, Pattern, C, A & B>,
  fourth?: RouteLink<Env, State, Prefix, Pattern, D, A & B & C>,
  fifth?: RouteLink<Env, State, Prefix, Pattern, E, A & B & C & D>,
  sixth?: RouteLink<Env, State, Prefix, Pattern, F, A & B & C & D & E>,
  seventh?: RouteLink<Env, State, Prefix, Pattern, G, A & B & C & D & E & F>,
  eighth?: RouteLink<Env, State, Prefix, Pattern, H, A & B & C & D & E & F & G>,
  ...more: RouteLink<Env, State, Prefix, Pattern, object, A & B & C & D & E & F & G & H>[]
) => Self

/** The arguments of `use`. `First` is the first of them, which may be a pattern. */
export type UseArguments<Env, State, Prefix extends string, First, A, B, C, D, E, F, G, H> = Stack<
  Env,
  StateAt<State, Prefix, PatternIn<First>>,
  NoInfer<ParamsUnder<Prefix> & ParamsUnder<Covered<PatternIn<First>>>>,
  A,
  B,
  C,
  D,
  E,
  F,
  G,
  H,
  First extends string ? First : never
>

/** The state after `use`. What middleware adds under a pattern is known only there. */
export type StateAfter<State, Prefix extends string, First, Adds> = State &
  (First extends string ? Guarded<Prefix, First, Adds> : Adds)

type PatternIn<First> = First extends string ? First : '/*'

/** A guard's final `/*` is no param. */
type Covered<Pattern extends string> = Pattern extends `${infer Start}/*` ? Start : Pattern

/** A Router that needs no more than this env and state, and these params of its prefix. */
export interface Routable<Env, State, Params = AnyParams> {
  '~needs'?: (env: Env, state: State, params: Params) => void
  listRoutes(): unknown
}
