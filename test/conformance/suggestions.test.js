// Measures suggested redirects against those that maintainers wrote. Only paths are known here, so
// git's renames and the pages' titles play no part. docs/reference/verify-suggestions.md has the
// figures.
import { expect, test } from 'vitest'
import { matchPages } from '../../src/cli/verify/suggest/matching/index.ts'
import { sharedText } from './shared.js'

const sites = JSON.parse(sharedText('data/moved-pages.json'))

function measure(moves, paths) {
  const lost = moves.map(([from]) => from)
  const matches = matchPages(
    lost,
    paths.map((path) => ({ path })),
  )
  const suggested = moves.filter(([from]) => matches.has(from))
  const sure = suggested.filter(([from]) => matches.get(from).sure)
  const countRight = (some) => some.filter(([from, to]) => matches.get(from).page === to).length
  return { right: countRight(suggested), sure: sure.length, rightOfSure: countRight(sure) }
}

test.each([
  ['kgateway-dev/kgateway.dev', { right: 452, rightOfSure: 444, wrongOfSure: 0 }],
  ['fluxcd/website', { right: 19, rightOfSure: 15, wrongOfSure: 2 }],
  ['cert-manager/website', { right: 15, rightOfSure: 7, wrongOfSure: 1 }],
  ['tauri-apps/tauri-docs', { right: 4, rightOfSure: 2, wrongOfSure: 0 }],
])('%s gets no worse suggestions than %o', (name, floor) => {
  const { moves, pages } = sites.find(({ repository }) => repository === name)
  const { right, sure, rightOfSure } = measure(moves, pages)
  expect(right).toBeGreaterThanOrEqual(floor.right)
  expect(rightOfSure).toBeGreaterThanOrEqual(floor.rightOfSure)
  expect(sure - rightOfSure).toBeLessThanOrEqual(floor.wrongOfSure)
})

test.each(sites)('$repository is seldom sure of a page that was deleted', ({ moves, pages }) => {
  const targets = new Set(moves.map(([, to]) => to))
  const rest = pages.filter((page) => !targets.has(page))
  expect(measure(moves, rest).sure).toBeLessThanOrEqual(moves.length / 5)
})
