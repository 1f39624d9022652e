// Users commit `.preroute-accepted.json`, so a file that an earlier release wrote must keep working.
// If this fails after you reworded a message or a rule's text, restore the wording. Do not write the
// files in accepted/ again: they stand for the files that users already have.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { withoutAccepted } from '../../../src/cli/check/accepted.ts'
import { preroute, siteMaker } from '../../support/command.js'
import { SITES } from './accepted/sites.js'

const site = siteMaker()
const storedFile = (name) => readFileSync(new URL(`accepted/${name}.json`, import.meta.url), 'utf8')

test.each(Object.keys(SITES))('the findings accepted for %s stay accepted', async (name) => {
  const { files, path = '.' } = SITES[name]
  const stored = storedFile(name)
  const folder = site({ ...files, '.preroute-accepted.json': stored })
  const { status, out, err } = await preroute(folder, ['check', path])
  // Each entry excuses one finding, so this count also shows that no entry is stale.
  expect(out).toContain(`No findings, and ${JSON.parse(stored).accepted.length} accepted`)
  expect(out).not.toMatch(/accepted findings? (?:is|are) gone/)
  expect([status, err]).toEqual([0, ''])
})

test('the stored files have every kind of finding', () => {
  const entries = Object.keys(SITES).flatMap((name) => JSON.parse(storedFile(name)).accepted)
  expect([...new Set(entries.map(({ kind }) => kind))].sort()).toEqual([
    'dead-target',
    'dropped-by-platform',
    'hidden-route',
    'hidden-rule',
    'https-before-proxy',
    'ignored-header',
    'invalid-rule',
    'method-changing-redirect',
    'overlapping-constraints',
    'query-getter',
    'redirect-chain',
    'redirect-loop',
    'unanchored-pattern',
    'unguarded-route',
    'unmatchable-source',
    'unserved-rewrite',
    'will-not-move',
  ])
})

test('an entry that is gone counts as stale, even if an entry for an unwatched file is in use', () => {
  const entryFor = (file) => ({ kind: 'redirect-loop', file, rule: '/a,/a' })
  const accepted = [entryFor('watched.csv'), entryFor('other.csv')]
  const root = site({ '.preroute-accepted.json': JSON.stringify({ version: 1, accepted }) })
  const checked = { root, watched: [join(root, 'watched.csv')] }
  const result = withoutAccepted([entryFor(join(root, 'other.csv'))], checked)
  expect(result).toEqual({ fresh: [], stale: 1 })
})
