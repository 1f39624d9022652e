import { rewriteUri } from 'preroute/rewrite-uri'
import { expect, test } from 'vitest'
import { through } from '../support/apps.js'
import { casesIn } from './shared.js'

const { origin, cases, configErrors } = casesIn('rewrite-uri')

test.each(cases)('$id', async ({ rule, method, uri, headers, expectMethod, expectUri }) => {
  const seen = await through(rewriteUri(rule), origin + uri, { method, headers })
  expect(seen).toMatchObject({ method: expectMethod, uri: expectUri })
})

test.each(configErrors)('$id throws', ({ rule }) => {
  expect(() => rewriteUri(rule)).toThrow(/^Invalid /)
})

test.each(casesIn('path-match').cases)('$id', async ({ pattern, uri, expect: matches }) => {
  const { method } = await through(rewriteUri({ method: 'PUT' }, { match: { path: pattern } }), uri)
  expect(method).toBe(matches ? 'PUT' : 'GET')
})
