/** One element of a glob, matched against positions of any kind of subject. */
export interface GlobToken<Subject> {
  /** How many positions it takes, or undefined for as many as it can, from none on. */
  width?: number
  accepts(subject: Subject, position: number): boolean
}

/**
 * Matches the whole subject, and returns where each token starts, and the end last. It fills a
 * table instead of backtracking, so its cost is tokens times length whatever the subject holds.
 */
export function matchGlob<Subject>(
  tokens: GlobToken<Subject>[],
  subject: Subject,
  length: number,
): number[] | undefined {
  // fits[t * row + i] says that the tokens from t on match the subject from i on.
  const row = length + 1
  const fits = new Uint8Array((tokens.length + 1) * row)
  fits[tokens.length * row + length] = 1
  for (let t = tokens.length - 1; t >= 0; t--) {
    const { width, accepts } = tokens[t] as GlobToken<Subject>
    let fitsAnywhere = false
    for (let i = length; i >= 0; i--) {
      const here = t * row + i
      const fit =
        width === undefined
          ? fits[here + row] || (i < length && fits[here + 1] && accepts(subject, i))
          : i + width <= length && fits[here + row + width] && accepts(subject, i)
      fits[here] = fit ? 1 : 0
      fitsAnywhere ||= Boolean(fit)
    }
    if (!fitsAnywhere) return undefined
  }
  if (!fits[0]) return undefined

  const starts = [0]
  let position = 0
  tokens.forEach(({ width, accepts }, t) => {
    if (width !== undefined) position += width
    else
      while (position < length && fits[t * row + position + 1] && accepts(subject, position))
        position++
    starts.push(position)
  })
  return starts
}
