// What the types tell of an input that every request would fail to meet. Each gives a message, or never.
import type { Part } from '../middleware/validate/error.ts'
import type { InputOf } from '../middleware/validate/standard-schema.ts'

/** In other libraries, such as Zod 3, a schema may take more than its type says. */
type HasExactInput = { _zod: unknown } | { '~standard': { vendor: 'valibot' | 'arktype' } }

export type InputMistake<Name extends Part, Given> =
  | (Name extends 'headers' ? CaseMistake<keyof InputOf<Given> & string> : never)
  | (Given extends HasExactInput
      ? Name extends 'json'
        ? JsonMistake<InputOf<Given>>
        : TextMistake<InputOf<Given>, Name>
      : never)

type CaseMistake<Name extends string> = string extends Name
  ? never
  : Name extends Lowercase<Name>
    ? never
    : 'Write the names of headers in lower case'

// Most inputs are flat, and the first test spares the checker a look at each field.
type TextMistake<Fields, Name> =
  Fields extends Record<string, string | undefined>
    ? never
    : Fields extends object
      ? {
          [Key in keyof Fields]-?: true extends Arrives<Fields[Key], Single<Name>, HasLists<Name>>
            ? never
            : `${Key & string} arrives as text: use a schema that parses it, such as z.coerce.number()`
        }[keyof Fields]
      : never

type Single<Name> = Name extends 'form' ? string | Blob : string
type HasLists<Name> = Name extends 'query' | 'form' ? true : false

/** Has `true` if some member of the union can arrive, or if the field must be absent. */
type Arrives<Value, Sent, InLists> = [Value] extends [undefined]
  ? true
  : string extends Value
    ? true
    : Value extends Sent
      ? true
      : [Value, InLists] extends [readonly (infer Item)[], true]
        ? Arrives<Item, Sent, false>
        : false

type Plain = string | number | boolean | null | undefined
type NotJson = Date | bigint | Blob | URL | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>

/** A recursive schema has no end, so the search has one. */
type MaxDepth = 6

type JsonMistake<Value, Key = 'The body', Depth extends 0[] = []> = string extends Value
  ? never
  : [Value] extends [Plain | Record<string, Plain>]
    ? never
    : [Value] extends [NotJson | null | undefined]
      ? `${Key & string} cannot arrive as JSON: use a schema that parses text, such as z.coerce.date()`
      : Depth['length'] extends MaxDepth
        ? never
        : MistakeInside<Exclude<Value, NotJson>, Key, [...Depth, 0]>

type MistakeInside<Value, Key, Depth extends 0[]> = Value extends readonly (infer Item)[]
  ? JsonMistake<Item, Key, Depth>
  : Value extends object
    ? { [Name in keyof Value]-?: JsonMistake<Value[Name], Name, Depth> }[keyof Value]
    : never

/**
 * A required param that is not known, beside one of the pattern that the schema does not name. The
 * first alone proves nothing, since `route` may add a prefix that has it.
 */
export type ParamsMistake<Takes, Own, Known> = string extends keyof Known | keyof Own
  ? never
  : keyof Own extends keyof Takes
    ? never
    : {
        [Name in Exclude<keyof Takes, keyof Known> & string]: object extends Pick<Takes, Name>
          ? never
          : `The path has no :${Name}. Name it as the pattern does, or declare the prefix with assuming()`
      }[Exclude<keyof Takes, keyof Known> & string]
