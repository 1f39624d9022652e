import { healthcheck } from 'preroute/healthcheck'
import * as override from 'preroute/method-override'
import * as redirects from 'preroute/redirect'
import { rewrite } from 'preroute/rewrite'
import { trustedProxy } from 'preroute/trusted-proxy'
import { expect, test } from 'vitest'
import { appOf, fromPeer, rawRequest } from '../support/apps.js'
import { casesIn } from './shared.js'

const { cases, configErrors } = casesIn('pre-routing')
const STEPS = { ...redirects, ...override, healthcheck, rewrite, trustedProxy }

function getterFor({ form, header, query }) {
  if (form && header) return override.formThenHeaderGetter(form, header)
  if (query) return override.queryGetter(query)
  return form ? override.formFieldGetter(form) : override.headerGetter(header)
}

function build({ step, options }) {
  const real = Object.entries(options).map(([name, value]) => {
    if (name === 'getter') return [name, getterFor(value)]
    return [name, name.endsWith('Checker') ? () => value : value]
  })
  return STEPS[step](Object.fromEntries(real))
}

test.each(cases)('$id', async ({ pre, request: { url, peer, ...init }, expect: expected }) => {
  const response = await appOf(pre.map(build)).fetch(rawRequest(url, init), fromPeer(peer))
  const body = await response.text()
  if (expected.next) {
    expect(JSON.parse(body)).toMatchObject({ uri: expect.any(String), ...expected.next })
  } else {
    const location = response.headers.get('location')
    expect({ status: response.status, location, body }).toMatchObject(expected.response)
  }
})

test.each(configErrors)('$step throws for $options', (config) => {
  expect(() => build(config)).toThrow(/^Invalid /)
})
