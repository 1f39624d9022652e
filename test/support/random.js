import * as fc from 'fast-check'

// `npm run fuzz` raises the factor and picks a new seed. Otherwise every run is the same.
const factor = Number(import.meta.env.VITE_FUZZ_FACTOR ?? 1)
const seed = Number(import.meta.env.VITE_FUZZ_SEED ?? 2026)

/** Asserts that `predicate` passes for values drawn from the arbitraries. */
export const forAll = (arbitraries, predicate, runs = 300) =>
  fc.assert(
    fc.asyncProperty(...arbitraries, async (...values) => {
      await predicate(...values)
    }),
    { seed, numRuns: runs * factor },
  )

/** Text glued together from these pieces. */
export const glued = (pieces, maxLength = 10) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''))

export const PATH_PIECES = [
  ...[
    '/',
    '/',
    '/',
    '/',
    'a',
    'b',
    'admin',
    'A',
    '.',
    '..',
    '\\',
    '-',
    ':',
    '@',
    '+',
    ';',
    '=',
    '&',
  ],
  ...['%2e', '%2E', '%2F', '%2f', '%5C', '%61', '%25', '%3A', '%3F', '%20', '%00', '%0D%0A'],
  ...['%C3%A9', '%ff', 'é', '😀', '^', '|', '{', '"', "'", '$1', '*', 'other.example'],
]

export const paths = glued(PATH_PIECES).map((text) => `/${text}`)

/** Paths and queries, with malformed ones among them. */
export const targets = glued([...PATH_PIECES, '%', '%z', '?', '?', '#', ' ', '\ud800'], 12).map(
  (text) => `/${text}`,
)
