// What becomes of values on their way, as types.

/** What can be written into a path, a query or a header. */
export type Text = string | number | boolean | bigint | Date

/** What can be sent to a schema that takes `Value` and gives `Parsed`. One that coerces takes all. */
export type AsText<Value, Parsed, Sendable> = unknown extends Value
  ? Sendable
  : Extract<Value, Sendable> | Spelled<Parsed, Value>

/** The numbers, booleans and Dates among `Parsed` whose text the schema takes. */
type Spelled<Parsed, Value> = Parsed extends number | boolean | bigint
  ? `${Parsed}` extends Value
    ? Parsed
    : never
  : [Parsed, string] extends [Date, Value]
    ? Date
    : never

export type FieldOf<Fields, Name> = Name extends keyof Fields ? Fields[Name] : never

/** A query, headers or a form. What is undefined is left out. */
export type AsFields<Fields, Parsed, Sendable> = unknown extends Fields
  ? Record<string, Field<unknown, never, Sendable>>
  : { [Name in keyof Fields]: Field<Fields[Name], FieldOf<Parsed, Name>, Sendable> }

type Field<Value, Parsed, Sendable> = unknown extends Value
  ? Sendable | readonly Sendable[] | undefined
  : Value extends readonly (infer Item)[]
    ? readonly AsText<Item, Extract<Parsed, readonly unknown[]>[number], Sendable>[]
    : AsText<Value, Parsed, Sendable | undefined>

type Dropped = undefined | symbol | ((...args: never) => unknown)

/** A value after `JSON.stringify` and `JSON.parse`. `Gap` stands where JSON has nothing to write. */
export type AfterJson<Value, Gap = undefined> = Value extends string | number | boolean | null
  ? Value
  : unknown extends Value
    ? unknown
    : Value extends { toJSON(): infer Written }
      ? AfterJson<Written, Gap>
      : Value extends Dropped
        ? Gap
        : Value extends readonly unknown[]
          ? ListAfterJson<Value>
          : ObjectAfterJson<Value>

// A mapped list is worked out at once, which a recursive one would not survive.
type ListAfterJson<List extends readonly unknown[]> = number extends List['length']
  ? List extends readonly [infer First, ...infer Rest]
    ? Rest[number][] extends Rest
      ? [AfterJson<First, null>, ...AfterJson<Rest[number], null>[]]
      : TupleAfterJson<List>
    : '0' extends keyof List
      ? TupleAfterJson<List>
      : AfterJson<List[number], null>[]
  : TupleAfterJson<List>

type TupleAfterJson<List> = { -readonly [Index in keyof List]: AfterJson<List[Index], null> }

type ObjectAfterJson<Value> = Value extends bigint
  ? never
  : Value extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | RegExp | Blob
    ? Record<never, never>
    : { [Name in keyof Value]: AfterJson<Value[Name]> }
