import type { RefusalOptions } from '../middleware/refusal.ts'
import type { HeaderValues } from '../middleware/respond/bodies.ts'
import type { Part, ValidationError } from '../middleware/validate/error.ts'
import type { OutputOf } from '../middleware/validate/standard-schema.ts'
import type { Context } from '../router/types.ts'
import type { ParamsAt } from '../tree/params.ts'
import type { Endpoint, StatusOf } from './endpoint.ts'

export interface ImplementOptions<Env = unknown> extends RefusalOptions<Env, ValidationError> {
  /** Makes a body that its schema refuses an error. For development and tests. */
  checkResponses?: boolean
}

/** One of the declared statuses, with its body. */
type Reply<Responses> = {
  [Key in keyof Responses]: Responses[Key] extends null
    ? { status: StatusOf<Key>; body?: undefined; headers?: HeaderValues }
    : {
        status: StatusOf<Key>
        body: Exclude<OutputOf<Responses[Key]>, undefined>
        headers?: HeaderValues
      }
}[keyof Responses]

type Valid<Given, Parts extends keyof Given = keyof Given & Part> = [Parts] extends [never]
  ? unknown
  : { valid: { [Name in Parts]: OutputOf<Given[Name]> } }

/** A Response has a status and a body too, and the checker would explain a wrong reply as a bad one. */
type OwnResponse = Pick<Response, 'ok' | 'redirected' | 'clone'>

type Eventually<Value> = Value | Promise<Value>

/**
 * The handler of an endpoint, for one that stands apart from its `implement`.
 * @example const show: EndpointHandler<typeof getNote, Env, { user: User }> = (c) => …
 */
export type EndpointHandler<
  It extends Endpoint,
  Env = unknown,
  State = object,
  Prefix extends string = '',
> = (
  c: Context<Env, ParamsAt<Prefix, It['pattern']>, State & Valid<It['definition']>>,
) => Eventually<Reply<It['definition']['responses']> | OwnResponse>
