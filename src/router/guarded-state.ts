// Types the state that `use(pattern, …)` adds for the routes under that pattern, and no others.
// Both types are plain `State` under an unknown prefix, so that any group passes for a `Group`.

/** Notes in the state's type what is added under a pattern. Nothing is ever there. */
export type Guarded<Prefix extends string, Pattern extends string, Adds> = string extends Prefix
  ? unknown
  : string extends Pattern
    ? unknown
    : Pattern extends '*' | '/*'
      ? Adds
      : { readonly '~guarded': { [Key in `${Prefix}${Pattern}`]: Adds } }

export type StateAt<State, Prefix extends string, Pattern extends string> = State &
  (string extends Prefix
    ? unknown
    : State extends { readonly '~guarded': infer ByPattern }
      ? AddedAt<ByPattern, `${Prefix}${Pattern}`>
      : unknown)

/** As parameters, the additions of all fitting patterns infer their intersection. */
type AddedAt<ByPattern, Path> = {
  [Pattern in keyof ByPattern]: (
    adds: Path extends PathsOf<Pattern> ? ByPattern[Pattern] : unknown,
  ) => void
}[keyof ByPattern] extends (adds: infer All) => void
  ? All
  : never

type PathsOf<Pattern> = Pattern extends `${infer Start}/*` ? Start | `${Start}/${string}` : Pattern
