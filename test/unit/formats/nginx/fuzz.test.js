// No config, however mangled, may crash the loader, a request or `check`.
import * as fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { check } from '../../../../src/inspect/index.ts'
import { FILES, requests, servers } from '../../../generators/nginx-configs.js'
import { fetchFrom, nginxSite } from '../../../support/nginx-site.js'
import { forAll, glued } from '../../../support/random.js'

afterEach(() => vi.restoreAllMocks())

const PIECES = [
  ...';{}"\'\\$#()~=@/ \né*',
  '${',
  '$1',
  '..',
  'location ',
  'if (',
  'map $a $b ',
  'include ',
  'return ',
  'server ',
  'http ',
  '999',
]
const edit = fc.tuple(fc.nat(), fc.nat(6), glued(PIECES, 2))

const mangled = fc.tuple(servers, fc.array(edit, { maxLength: 3 })).map(([config, edits]) =>
  edits.reduce(
    (text, [position, length, insert]) => {
      const at = position % text.length
      return text.slice(0, at) + insert + text.slice(at + length)
    },
    config.replaceAll('ROOT', '/site'),
  ),
)

test('a mangled config is refused by its line, or else loads and responds', async () => {
  vi.spyOn(globalThis, 'fetch').mockImplementation(async () => new Response('stubbed'))
  await forAll(
    [fc.oneof(mangled, glued(PIECES, 30)), requests],
    async (config, { target, ...init }) => {
      const options = { paths: FILES, includes: { USERS: '' } }
      const reports = []
      const app = nginxSite(config, { ...options, onInvalid: (report) => reports.push(report) })
      if (reports.length > 0)
        expect(() => nginxSite(config, options)).toThrow(`line ${reports[0].line} (`)
      const crashes = []
      app.onError((error) => {
        if (!error.status) crashes.push(error)
        return new Response()
      })
      await fetchFrom(app, target, init)
      expect(crashes).toEqual([])
      check(app)
    },
    60,
  )
})

test('deep nesting and includes that multiply are refused', () => {
  expect(() => nginxSite('location / {'.repeat(100_000))).toThrow('nested more than 50 deep')
  const includes = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [
      i,
      i < 39 ? `include ${i + 1};`.repeat(2) : 'gzip on;'.repeat(1000),
    ]),
  )
  expect(() => nginxSite('include 0;', { includes })).toThrow('too long')
})
