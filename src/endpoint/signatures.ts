// The type of `implement`. Its handler differs from middleware and comes last, which one signature
// cannot say. No two of these take the same number of arguments, so a call is only ever tried
// against one, and an error points at the argument.

import type { InputOf } from '../middleware/validate/standard-schema.ts'
import type { Group } from '../router/group.ts'
import type { StateAt } from '../router/guarded-state.ts'
import type { Router } from '../router/router.ts'
import type { Middleware } from '../router/types.ts'
import type { ParamsAt, ParamsOf } from '../tree/params.ts'
import type { Endpoint } from './endpoint.ts'
import type { EndpointHandler, ImplementOptions, Unreplaced } from './handler.ts'
import type { Objection } from './if-known.ts'
import type { ParamsMistake } from './mistakes.ts'

/** A Router is a Group, but naming it spares the checker a comparison of all their members. */
type App<Env, State, Prefix extends string> =
  Router<Env, State, Prefix, never> | Group<Env, State, Prefix>

/** A middleware that adds `Adds`, after others that added `Earlier`. */
type Step<Env, State, Prefix extends string, It extends Endpoint, Earlier, Adds> = Middleware<
  Env,
  Adds,
  NoInfer<ParamsAt<Prefix, It['pattern']>>,
  NoInfer<StateAt<State, Prefix, It['pattern']> & Earlier>
>

type First<Env, State, Prefix extends string, It extends Endpoint, Adds> =
  ImplementOptions<Env> | Step<Env, State, Prefix, It, unknown, Adds>

type Last<Env, State, Prefix extends string, It extends Endpoint, Earlier> = NoInfer<
  EndpointHandler<
    It,
    Env,
    Unreplaced<StateAt<State, Prefix, It['pattern']> & Earlier, It['definition']>,
    Prefix
  >
>

/** Only here are the params of the prefix known. */
type Placed<It extends Endpoint, Prefix extends string> = NoInfer<
  Objection<
    It['definition'] extends { params: infer Given }
      ? ParamsMistake<InputOf<Given>, ParamsOf<It['pattern']>, ParamsAt<Prefix, It['pattern']>>
      : never
  >
>

export interface Implement {
  <Env, State, Prefix extends string, It extends Endpoint>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    handler: Last<Env, State, Prefix, It, unknown>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    handler: Last<Env, State, Prefix, It, A>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    handler: Last<Env, State, Prefix, It, A & B>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    handler: Last<Env, State, Prefix, It, A & B & C>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    handler: Last<Env, State, Prefix, It, A & B & C & D>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D, E>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    fifth: Step<Env, State, Prefix, It, A & B & C & D, E>,
    handler: Last<Env, State, Prefix, It, A & B & C & D & E>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D, E, F>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    fifth: Step<Env, State, Prefix, It, A & B & C & D, E>,
    sixth: Step<Env, State, Prefix, It, A & B & C & D & E, F>,
    handler: Last<Env, State, Prefix, It, A & B & C & D & E & F>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D, E, F, G>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    fifth: Step<Env, State, Prefix, It, A & B & C & D, E>,
    sixth: Step<Env, State, Prefix, It, A & B & C & D & E, F>,
    seventh: Step<Env, State, Prefix, It, A & B & C & D & E & F, G>,
    handler: Last<Env, State, Prefix, It, A & B & C & D & E & F & G>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D, E, F, G, H>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    fifth: Step<Env, State, Prefix, It, A & B & C & D, E>,
    sixth: Step<Env, State, Prefix, It, A & B & C & D & E, F>,
    seventh: Step<Env, State, Prefix, It, A & B & C & D & E & F, G>,
    eighth: Step<Env, State, Prefix, It, A & B & C & D & E & F & G, H>,
    handler: Last<Env, State, Prefix, It, A & B & C & D & E & F & G & H>,
  ): void
  <Env, State, Prefix extends string, It extends Endpoint, A, B, C, D, E, F, G, H, I>(
    app: App<Env, State, Prefix>,
    endpoint: It & Placed<It, Prefix>,
    first: First<Env, State, Prefix, It, A>,
    second: Step<Env, State, Prefix, It, A, B>,
    third: Step<Env, State, Prefix, It, A & B, C>,
    fourth: Step<Env, State, Prefix, It, A & B & C, D>,
    fifth: Step<Env, State, Prefix, It, A & B & C & D, E>,
    sixth: Step<Env, State, Prefix, It, A & B & C & D & E, F>,
    seventh: Step<Env, State, Prefix, It, A & B & C & D & E & F, G>,
    eighth: Step<Env, State, Prefix, It, A & B & C & D & E & F & G, H>,
    ninth: Step<Env, State, Prefix, It, A & B & C & D & E & F & G & H, I>,
    ...rest: [
      ...more: Step<Env, State, Prefix, It, A & B & C & D & E & F & G & H & I, object>[],
      handler: Last<Env, State, Prefix, It, A & B & C & D & E & F & G & H & I>,
    ]
  ): void
}
