/** The params of a pattern that is not known. */
export type AnyParams = Record<string, string | undefined>

type Before<
  Text extends string,
  Mark extends string,
> = Text extends `${infer Start}${Mark}${string}` ? Start : Text

/** Without the constraint and the ending. */
type NameIn<Written extends string> = Before<Before<Written, '{'>, '.'>

type SegmentParam<Segment extends string> = Segment extends '*'
  ? { '*': string }
  : Segment extends '*?'
    ? { '*'?: string }
    : Segment extends `${':' | '*'}${infer Name}`
      ? Name extends `${infer Optional}?`
        ? { [Key in NameIn<Optional>]?: string }
        : { [Key in NameIn<Name>]: string }
      : unknown

type SegmentParams<Path extends string> = Path extends `${infer Segment}/${infer Rest}`
  ? Segment extends `:${string}{${string}[^`
    ? // The slash stands in a constraint's `[^/]`.
      SegmentParams<`${Segment}${Rest}`>
    : SegmentParam<Segment> & SegmentParams<Rest>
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

type Flat<Params> = { [Name in keyof Params]: Params[Name] }

/** The two are read apart, so that the pattern's params are known under a generic prefix too. */
export type ParamsAt<Prefix extends string, Pattern extends string> =
  Flat<ParamsOf<Prefix> & ParamsOf<Pattern>> extends infer Params extends AnyParams &
    ParamsOf<Pattern>
    ? Params
    : never

/** A prefix and a further one, which loses its trailing slash. */
export type Joined<Prefix extends string, More extends string> = string extends Prefix | More
  ? string
  : `${Prefix}${More extends `${infer Trimmed}/` ? Trimmed : More}`
