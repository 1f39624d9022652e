/** The params of a pattern that is not known. */
export type AnyParams = Record<string, string | undefined>

type Before<
  Text extends string,
  Mark extends string,
> = Text extends `${infer Start}${Mark}${string}` ? Start : Text

/** Without the constraint and the ending. */
type NameIn<Written extends string> = Before<Before<Written, '{'>, '.'>

type Wildcard<Written extends string> = Written extends `${infer Optional}?`
  ? { [Key in NameIn<Optional>]?: string }
  : { [Key in NameIn<Written>]: string }

type CatchAll<Written extends string> = Written extends ''
  ? { '*': string }
  : Written extends '?'
    ? { '*'?: string }
    : Wildcard<Written>

/** Skips static text in one step, so the checker works the rest out once for patterns that share it. */
type SegmentParams<Path extends string> = Path extends `${string}/:${infer Rest}`
  ? FromWildcard<Rest>
  : Path extends `${string}/*${infer Written}`
    ? CatchAll<Written>
    : unknown

type FromWildcard<Text extends string> = Text extends `${infer Written}/${infer Rest}`
  ? Written extends `${string}{${string}[^`
    ? // The slash stands in a constraint's `[^/]`.
      FromWildcard<`${Written}${Rest}`>
    : Wildcard<Written> & SegmentParams<`/${Rest}`>
  : Wildcard<Text>

type Texts<Params> = { [Name in keyof Params]: string }

/** The params of a pattern: `ParamsOf<'/users/:id'>` is `{ id: string }`. */
export type ParamsOf<Pattern extends string> = string extends Pattern
  ? AnyParams
  : Texts<SegmentParams<`/${Pattern}`>>

/** What a group's middleware knows: the params of the prefix, and perhaps more. */
export type ParamsUnder<Prefix extends string> = Prefix extends `${string}/${':' | '*'}${string}`
  ? ParamsOf<Prefix> & AnyParams
  : AnyParams

type Flat<Params> = { [Name in keyof Params]: Params[Name] }

/** The two are read apart, so that the pattern's params are known under a generic prefix too. */
export type ParamsAt<Prefix extends string, Pattern extends string> = Both<
  ParamsOf<Prefix>,
  ParamsOf<Pattern>
>

/** It takes params and no pattern, so the checker works it out once for routes that share them. */
type Both<Outer, Own> =
  Flat<Outer & Own> extends infer Params extends AnyParams & Own ? Params : never

/** A prefix and a further one, which loses its trailing slash. */
export type Joined<Prefix extends string, More extends string> = string extends Prefix | More
  ? string
  : `${Prefix}${More extends `${infer Trimmed}/` ? Trimmed : More}`
