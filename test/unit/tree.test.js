import * as fc from 'fast-check'
import { Router } from 'preroute'
import { expect, test } from 'vitest'
import { RequestContext } from '../../src/router/context.ts'
import { resolve, resolveLoosely } from '../../src/router/resolve.ts'
import { Router as SourceRouter } from '../../src/router/router.ts'
import { ok } from '../support/apps.js'
import { forAll, glued } from '../support/random.js'

const WORDS = ['a', 'ab', 'abc', 'b']
const methods = fc.constantFrom('GET', 'POST', 'ALL')
const patterns = fc
  .tuple(
    fc.array(fc.constantFrom(...WORDS, ':', ':'), { maxLength: 3 }),
    fc.constantFrom('', '', '/', '/*rest'),
  )
  .map(
    ([segments, end]) =>
      segments.map((it, i) => (it === ':' ? `/:p${i}` : `/${it}`)).join('') + end || '/',
  )
const tables = fc.array(fc.tuple(methods, patterns), { maxLength: 14, size: 'max' })
const paths = glued([...WORDS.map((word) => `/${word}`), '/', '/x', '/x', '/a%2Fb'], 4).map(
  (it) => it || '/',
)

/** Adds the routes that do not collide, and returns them. */
function fill(app, table) {
  return table.filter(([method, pattern]) => {
    try {
      return app.on(method, pattern, ok)
    } catch (error) {
      expect(error.message).toContain('has its paths')
      return false
    }
  })
}

/** Tries every route on its own, and sorts those that fit by the kinds of their segments. */
function naiveLookup(routes, method, path) {
  const fitting = routes.flatMap(([routeMethod, pattern]) => {
    const source = pattern.replace(/:(\w+)/g, '(?<$1>[^/]+)').replace('*rest', '(?<rest>.+)')
    const match = new RegExp(`^${source}$`).exec(path)
    const kinds = pattern.split('/').map((segment) => ':*'.indexOf(segment[0] ?? '/') + 1)
    return match
      ? {
          routeMethod,
          pattern,
          groups: match.groups,
          rank: kinds.join('') + routeMethod.replace('ALL', 'z'),
        }
      : []
  })
  const [best] = fitting
    .filter(({ routeMethod }) => routeMethod === method || routeMethod === 'ALL')
    .sort((a, b) => (a.rank < b.rank ? -1 : 1))
  if (!best) return { status: fitting.length > 0 ? 405 : 404 }
  const params = Object.entries(best.groups ?? {}).map(([name, it]) => [
    name,
    decodeURIComponent(it),
  ])
  return { status: 200, route: best.pattern, params: Object.fromEntries(params) }
}

test('the tree finds what a naive matcher finds', () =>
  forAll([tables, fc.array(paths, { minLength: 10 })], (table, requests) => {
    const app = new Router({ redirectTrailingSlash: false, redirectCleanPath: false })
    const routes = fill(app, table)
    for (const path of requests) {
      const { allowed: _, ...found } = app.lookup('POST', path)
      expect(found, path).toEqual(naiveLookup(routes, 'POST', path))
    }
  }))

const options = fc.record({
  removeCatchAllTrailingSlash: fc.boolean(),
  redirectTrailingSlash: fc.boolean(),
  caseInsensitive: fc.boolean(),
})

test('the lookup in place agrees with the whole one', () =>
  forAll(
    [options, tables, paths, fc.constantFrom('', '?a/', '?/b')],
    (settings, table, path, search) => {
      const app = new SourceRouter(settings)
      fill(app, table)
      const [fast, whole] = [resolve, resolveLoosely].map((lookUp) => {
        const c = new RequestContext(app.table, { url: `http://a${path}${search}`, method: 'GET' })
        return [lookUp(c), c.params, c.path]
      })
      expect(fast).toEqual(whole)
    },
    1000,
  ))

test('a redirect of the router leads to a route in one hop', () =>
  forAll(
    [tables, paths],
    (table, path) => {
      const app = new Router()
      fill(app, table)
      const { location } = app.lookup('GET', path)
      if (location) expect(app.lookup('GET', location).status).toBe(200)
    },
    1000,
  ))
