// What becomes of values on their way, as types.

/** What can be written into a path, a query or a header. */
export type Text = string | number | boolean | bigint | Date

/** The part of a schema's input that can be sent. A schema that coerces takes all of it. */
export type AsText<Value, Sendable> = unknown extends Value ? Sendable : Extract<Value, Sendable>

/** A query, headers or a form. What is undefined is left out. */
export type AsFields<Fields, Sendable> = unknown extends Fields
  ? Record<string, Field<unknown, Sendable>>
  : { [Name in keyof Fields]: Field<Fields[Name], Sendable> }

type Field<Value, Sendable> = unknown extends Value
  ? Sendable | readonly Sendable[] | undefined
  : Value extends readonly (infer Item)[]
    ? readonly AsText<Item, Sendable>[]
    : Extract<Value, Sendable | undefined>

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

// A mapped array is worked out at once, which a recursive one would not survive.
type ListAfterJson<List extends readonly unknown[]> = number extends List['length']
  ? AfterJson<List[number], null>[]
  : { -readonly [Index in keyof List]: AfterJson<List[Index], null> }

type ObjectAfterJson<Value> = Value extends bigint
  ? never
  : Value extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | RegExp | Blob
    ? Record<never, never>
    : { [Name in keyof Value]: AfterJson<Value[Name]> }
