import { Router } from 'preroute'
import { proxy } from 'preroute/proxy'
import { describe, expect, test } from 'vitest'

const echo = () => proxy(() => ({ fetch: ({ url }) => new Response(new URL(url).pathname) }))
const guarded = () => new Router().use('/shop/admin/*', () => new Response('', { status: 401 }))

describe.each([
  ['a route', () => guarded().all('/shop/*?', echo())],
  ['notFound', () => guarded().notFound(echo())],
  ['a module', () => guarded().route('/shop', new Router().all('/*?', echo()))],
  ['a mounted Router', () => guarded().mount('/shop', new Router().all('/*?', echo()))],
])('a guard in front of a proxy in %s', (_, createApp) => {
  test.each([
    ['/ADMIN/x', 401],
    ['/admin%2Fx', 401],
    ['/admin%5cx', 401],
    ['/admin;a/x', 401],
    ['/admin%3Ba/x', 401],
    ['/.;/admin', 401],
    ['/;a%2Fb/admin', 401],
    ['/;a%2Fadmin', 401],
    ['/x/..%2Fadmin/x', 400],
    ['/x%5C..%5Cadmin', 400],
    ['/x/..;/admin', 400],
    ['/x/..%3B/admin', 400],
  ])('stops %s with %i', async (path, status) => {
    expect((await createApp().request(`/shop${path}`)).status).toBe(status)
  })

  test.each(['/Books', '/@scope%2Fname', '/a;jsessionid=1', '/administrator', '/a..b'])(
    'lets %s through unchanged',
    async (path) => {
      const response = await createApp().request(`/shop${path}`)
      expect((await response.text()).replace(/^\/shop/, '')).toBe(path)
    },
  )
})

test("a guard does not cover other spellings for the app's own handler", async () => {
  const app = guarded().all('/shop/*?', () => new Response())
  expect((await app.request('/shop/ADMIN;a')).status).toBe(200)
})

test('without a guard, a hidden dot segment is forwarded', async () => {
  const response = await new Router().all('/*', echo()).request('/a/..%2Fb')
  expect(await response.text()).toBe('/a/..%2Fb')
})
