import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { root, SERVERS } from '../../../scripts/tools.js'
import { send } from '../../support/http.js'
import { serving } from '../../support/serving.js'
import { CASES } from '../apps/user-functions.js'

test('the table has every option that takes a function', () => {
  const report = readFileSync(`${root}api-report.txt`, 'utf8')
  const takesFunction = /^ {4}(\w+)\??(?:\(|:.*(?:=>|Checker|Getter|UriMatch))/gm
  const options = [...report.matchAll(/^interface (\w+Options)\b.*?^}/gms)].flatMap(
    ([text, owner]) => [...text.matchAll(takesFunction)].map(([, name]) => `${owner}.${name}`),
  )
  expect(options.length).toBeGreaterThan(15)
  expect(Object.keys(CASES)).toEqual(expect.arrayContaining(options))
})

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/user-functions.js')
  const get = async (path) => (await send(it.port, encodeURI(path))).text

  test.each(Object.keys(CASES))('%s may return, resolve, throw or reject', async (name) => {
    const { works, fails = '500 Internal Server Error', ...odd } = CASES[name]
    const { returns = works, throws = fails } = odd
    const seen = []
    for (const manner of ['returns', 'resolves', 'throws', 'rejects']) {
      seen.push(await get(`/${name}/${manner}`))
    }
    expect([...seen, await get('/unhandled')]).toEqual([returns, works, throws, fails, '0'])
  })
})
