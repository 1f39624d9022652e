/** The params of a pattern that is not known. */
export type AnyParams = Record<string, string | undefined>

type SegmentParam<Segment extends string> = Segment extends '*'
  ? { '*': string }
  : Segment extends '*?'
    ? { '*'?: string }
    : Segment extends `${':' | '*'}${infer Name}`
      ? Name extends `${infer Optional}?`
        ? { [Key in Optional]?: string }
        : { [Key in Name]: string }
      : unknown

type SegmentParams<Path extends string> = Path extends `${infer Segment}/${infer Rest}`
  ? SegmentParam<Segment> & SegmentParams<Rest>
  : SegmentParam<Path>

/** The params of a pattern: `ParamsOf<'/users/:id'>` is `{ id: string }`. */
export type ParamsOf<Pattern extends string> = string extends Pattern
  ? AnyParams
  : SegmentParams<Pattern> extends infer Params
    ? { [Name in keyof Params]: Params[Name] }
    : never

/** What a group's middleware knows: the params of the prefix, and perhaps more. */
export type ParamsUnder<Prefix extends string> = Prefix extends `${string}/${':' | '*'}${string}`
  ? ParamsOf<Prefix> & AnyParams
  : AnyParams
