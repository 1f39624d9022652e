// Whatever the text, loading gives a step or one of preroute's own errors, and no request crashes.
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { apacheApp } from '../../../support/apache-apps.js'
import { forAll, glued, paths } from '../../../support/random.js'

// No fuzzed rule may reach the network.
beforeAll(() => vi.stubGlobal('fetch', async () => new Response('upstream')))
afterAll(() => vi.unstubAllGlobals())

const STARTS =
  'RewriteRule ^(.*) |RewriteRule |RewriteCond |RewriteCond expr |RewriteBase |Redirect |RedirectMatch (.*) |Header set A |Header always edit A |RequestHeader set A |ErrorDocument 404 |SetEnvIf |Require |Require expr |Deny from |ExpiresDefault |AddType |DirectoryIndex |FallbackResource |Options |Alias |ProxyPass / |ServerAlias |<If |</If>|<Else>|<Files |</Files>|<Limit |<IfVersion |<VirtualHost *>|</VirtualHost>|'.split(
    '|',
  )
const PIECES = [
  ...'   "\'\\/$%{}[]()<>!?#:,=*.-é€\t\u0001',
  ...'/a $1 %1 %{HTTP:A} %{REQUEST_URI} ${m:k} %{A}e [R] [N] [P] [R=204] [CO=a:$1:b:9999999999999] [T=$1] http://one.test 301 -f == =~ all expr= constructor'.split(
    ' ',
  ),
]
const configs = fc
  .array(fc.tuple(fc.constantFrom(...STARTS), glued(PIECES, 6)), { maxLength: 5 })
  .map((lines) => `RewriteEngine On\n${lines.map((line) => line.join('')).join('\n')}`)

test('random text', () =>
  forAll([configs, fc.boolean(), paths], async (text, isServer, path) => {
    const site = { files: ['/a'], ...(isServer ? { config: text } : { htaccess: { '/': text } }) }
    try {
      apacheApp(site)
    } catch (error) {
      expect(error.message).toMatch(/^Invalid .*(?:\.htaccess|httpd\.conf)/)
    }
    const crashes = []
    const app = apacheApp(site, { onInvalid() {} }).onError((error) => {
      if (!error.status) crashes.push(error)
      return new Response()
    })
    for (const target of ['/a', '/', path]) await app.fetch(new Request(`http://one.test${target}`))
    expect(crashes).toEqual([])
  }))
