// `.htaccess` files on each runtime.
import { describe, expect, test } from 'vitest'
import { SERVERS } from '../../../scripts/tools.js'
import { send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/apache.js')

  test.each([
    ['/users/%C3%A9', {}, '200 shell'],
    ['/.htaccess', {}, '403 Forbidden'],
    ['//staff/a.txt', {}, '401 Unauthorized'],
    ['/staff/a.txt', { auth: 'ann:secret' }, '200 staff'],
    ['/local/a.txt', {}, '403 Forbidden'],
    ['/a.svgz', { headers: { 'accept-encoding': 'gzip' } }, '200 as stored'],
    ['/own', { method: 'POST', body: 'sent' }, '200 sent'],
    ['/api/a%20b', { method: 'POST', body: 'sent' }, '200 /a%20b sent'],
    ['/old/%C3%A9?a=1', {}, '301 /new/%c3%a9?a=1'],
  ])('%s with %j gives %s', async (path, options, outcome) => {
    const { status, text, headers } = await send(it.port, path, options)
    expect(`${status} ${headers.location?.replace(/^http:\/\/[^/]*/, '') ?? text}`).toBe(outcome)
  })
})
