import { Router } from 'preroute'
import { check, explain } from 'preroute/inspect'
import { redirectsCsv } from 'preroute/redirects-csv'
import { describe, expect, test } from 'vitest'
import { rawRequest, says } from '../../../support/apps.js'
import { outcomeOf } from '../../../support/sites.js'

const appOf = (file, options) =>
  new Router().pre(redirectsCsv(file, options)).notFound(says('page'))
const outcome = (file, url, options) =>
  outcomeOf(appOf(file, options).fetch(rawRequest(url.replace(/^\//, 'https://site.test/'))))
const PAGE = '200 page'

describe('the table', () => {
  const tsv = 'Old URL\tNew URL\r\n/café\t/new\r\n'
  const codes = [...tsv].map((char) => char.charCodeAt(0))
  test.each([
    '/café,/new',
    'from,to\n/café,/new',
    'source_url;target_url\r/café;/new\r',
    '\uFEFFsep=|\r\nsource|dest\r\n/café|/new',
    '"sep=;"\nRedirect from;Redirect to\n/café;/new',
    'Redirects from old to new site,,\n,,\n\nNew Docs URL,Notes,Old WordPress URL\n/new,"a, ""b""\n#c",/café\n,,',
    'Relaunch\n\n/café;/new;a, b, c',
    '# a comment, with a " in it\n  # another\nlegacy_url,new_url\n"# saved, by Excel",\n/café,/new',
    ' oldPath , newPath \n\u00A0/café ,  "/new" ',
    '#,New URL,Old URL\n1,/new,/café',
    'Old title,Old URL,New title,New URL,Status\nCafé,/café,New,/new,done',
    'Address,Redirect URL\nBlog,\n/café,/new\nAddress,Redirect URL',
    'Alte URL;Neue URL\n/caf%c3%a9;/new',
    'request_path,target_path\ncafé,new\nb.html,c/d.html',
    '7,/café,/new',
    'Redirect to,Page to redirect\n/new,/café',
    'Broken URL,Redirect URL\n/café,/new',
    'from,to,code\n/cafe\u0301,/new,3.01E+02\nTotal,,301',
    'sep=#\n/café,/new',
    'source,target,regex,code,type,hits,title,status\n/café,/off,0,302,url,404,,disabled\n/café,/new,0,301,url,302,,active',
    Uint8Array.from(codes),
    new TextEncoder().encode(tsv).buffer,
    Uint8Array.from([0xff, 0xfe, ...codes.flatMap((code) => [code, 0])]),
    Uint8Array.from(codes.flatMap((code) => [0, code])),
  ])('is read from %j', async (file) => expect(await outcome(file, '/caf%C3%A9')).toBe('301 /new'))

  test.each([
    ['B,A\n/new,/a', { source: 'a', target: 'B' }],
    ['B,A\n/new,/a', { source: 2, target: 1 }],
    ['/new,/x,/a', { source: 3, target: 1 }],
    ['/new,/a', { source: 2 }],
    ['old,new,new 2\n/a,/x,/new', { target: 'new 2' }],
    ['from,to,Status Code\n/a,/new,404', { status: false }],
    ['new.example,old.example\n/new,/a', { source: 'old.example', target: 'new.example' }],
  ])('%j takes the columns %j', async (file, columns) =>
    expect(await outcome(file, '/a', { columns })).toBe('301 /new'),
  )

  test.each([
    ['id_old,id_new\n7,1', { source: 'id_old', target: 'id_new' }, '301 /1'],
    ['id_old,id_new\n7,1', {}, '301 /1'],
    ['Before,After\n/7,/1', { source: 'Before', target: 2 }, '301 /1'],
    ['Before,After\n/7,/1', { source: 1, target: 'After' }, '301 /1'],
    ['old_path,new_path\n7,1', {}, '301 /1'],
    ['old,new\n7,/new', {}, '301 /new'],
    ['from,to\n/7,404', {}, '301 /404'],
  ])('%j has numbers that are paths', async (file, columns, expected) =>
    expect(await outcome(file, '/7', { columns })).toBe(expected),
  )

  test.each([
    ['B,A\n/new,/a', {}, 'names are not the usual ones. Line 1 has 1: "B", 2: "A". Name them'],
    ['/a,/b,/c', {}, 'not exactly two'],
    ['/a /b 301', {}, 'Line 1 has 1: "/a /b 301"'],
    ['old,new,final\n/a,/b,/c', {}, 'the target may be column 2 or 3'],
    ['from,to,old code,new code\n/a,/b,301,302', {}, 'the status may be column 3 or 4'],
    ['from,to\n/a,/b', { columns: { source: 'Old' } }, 'no row has the header "Old"'],
    ['from,to\n/a,/b', { columns: { status: 'Code' } }, 'no header is "Code"'],
    ['from,to\n/a,/b', { columns: { from: 1 } }, 'use one of source, target, status'],
    ['from,to,Status Code\n/a,/b,moved', {}, '"moved" is not a redirect status'],
    ['', { status: 200 }, 'status 200'],
    ['PK\x03\x04\0', {}, 'workbook'],
  ])('%j with %j throws', (file, options, message) =>
    expect(() => appOf(file, options)).toThrow(message),
  )

  test('loses only the row that has a stray byte', async () => {
    const bytes = Uint8Array.of(...new TextEncoder().encode('/é,/new\n/b,/c'), 0xe9)
    expect(() => appOf(bytes)).toThrow(/line 2 .*not UTF-8/)
    expect(await outcome(bytes, '/%C3%A9', { onInvalid() {} })).toBe('301 /new')
  })

  test('may be empty', async () => {
    for (const file of ['', '# none', 'from,to\n']) expect(await outcome(file, '/a')).toBe(PAGE)
  })

  test('throws for exceeding a limit before any row is read', () => {
    expect(() => appOf('"\n'.repeat(200_002))).toThrow('more than 200000 rows')
    expect(() => appOf(`/a,/b\n${'x'.repeat(70_000)}`)).toThrow('line 2 is over 65536')
    expect(() => appOf(new Uint8Array(2 ** 25 + 1))).toThrow('over 32 MiB')
  })
})

describe('a row', () => {
  const HEADER = 'from,to,status\n'
  test.each([
    ['/a,/b,302 Found', '/a', '302 /b'],
    ['/a,/b,Temporary', '/a', '302 /b'],
    ['/a,,410', '/a', '410'],
    ['/a,/b', '/a/', PAGE],
    ['/a,/b', '/A', PAGE],
    ['/a,/b', '/a?utm=1', '301 /b?utm=1'],
    ['/a,/b?x=1#y z', '/a?utm=1', '301 /b?x=1#y%20z'],
    ['/a b/100%,/ü b', '/a%20b/100%25', '301 /%C3%BC%20b'],
    ['"/a,(b)",/b', '/a%2C%28b%29', '301 /b'],
    ['/a%3Ab/:id,/b/x:id', '/a:b/:id', '301 /b/x:id'],
    ['/p?a=1&b=é x,/b', '/p?b=%C3%A9+x&utm=1&a=1', '301 /b?utm=1'],
    ['/p?a=1&a=2,/b', '/p?a=2', PAGE],
    ['/p,/any\n/p?a=1,/one\n/p?a=1&b=2,/two', '/p?b=2&a=1', '301 /two'],
    ['http://Site.test/a,new.test/b', '/a', '301 https://new.test/b'],
    ['https://old.test/a,/b', '/a', PAGE],
    ['/a,/any\nhttps://site.test/a,/own', '/a', '301 /own'],
    ['https://bücher.test,/b', 'https://xn--bcher-kva.test/', '301 /b'],
    ['/d/*,/e/*\n/d/x/*,/f', '/d/y/z/', '301 /e/y/z/'],
    ['/d/*,/e/*\n/d/x/*,/f', '/d/x/z', '301 /f'],
    ['/d/*,/$1', '/d//other.test', '301 /other.test'],
    ['/a,/a/', '/a', '301 /a/'],
    ['/a,/a/', '/a/', PAGE],
    ['/a,/a', '/a', PAGE],
    ['/a,/a\n/a,/b', '/a', '301 /b'],
    ['/d/*,/e/*\n/d/keep,/d/keep', '/d/keep', PAGE],
    ['/a,https://site.test/a', 'http://site.test/a', PAGE],
    ['/a,https://new.test/a', '/a', '301 https://new.test/a'],
    ['http://site.test/a,https://site.test/a', 'http://site.test/a', '301 https://site.test/a'],
    ['http://site.test/a,https://site.test/a', '/a', PAGE],
    ['/a,/a?x=1', '/a', '301 /a?x=1'],
    ['/a,/a?x=1', '/a?x=1', PAGE],
    ['/a?x=1,/a', '/a?x=1', '301 /a'],
    ['/d/*,/d/v2/*', '/d/v2/x', PAGE],
    ['/d/v2/*,/d/*', '/d/v2/x', '301 /d/x'],
    ['/#/about,/about', '/', PAGE],
  ])('%j responds to %s with %s', async (rows, url, expected) =>
    expect(await outcome(HEADER + rows, url)).toBe(expected),
  )

  test('takes the options', async () => {
    const options = { hosts: 'ignore', status: 308 }
    const rows = 'https://old.test/a,/b\nhttps://old.test/c,https://site.test/c'
    expect(await outcome(rows, '/a', options)).toBe('308 /b')
    expect(await outcome(rows, '/c', options)).toBe(PAGE)
    expect(await outcome(rows, '/a', { ...options, skipPaths: ['/a'] })).toBe(PAGE)
  })

  test('that is invalid throws or goes to onInvalid, with its line', async () => {
    const BAD = [
      ['/a,TBD', 'the target "TBD" is not a path'],
      ['/a,', 'no target'],
      [',/b', 'no source'],
      ['/a,/b,200', '"200" is not a redirect status'],
      ['/a/*/b,/b', 'wildcard'],
      ['^/a/(.*),/b', 'regular expression'],
      ['/a /b,/c', 'more than one address'],
      ['/a,https://user@b.test/', 'no valid host'],
      ['/a,javascript:alert(1)', 'is not a path'],
      ['/caf\uFFFD,/b', 'not UTF-8'],
      ['/a,"/b\n/c,/d', 'goes on to line 17'],
    ]
    const file = `sep=,\r\n${HEADER}/x,/y,301,"two\r\nlines"\n# comment\n${BAD.map(([row]) => row).join('\n')}`
    const heard = []
    expect(await outcome(file, '/x', { onInvalid: (invalid) => heard.push(invalid) })).toBe(
      '301 /y',
    )
    expect(heard).toEqual(
      BAD.map(([text, cause], i) => ({ line: i + 6, text, cause: expect.stringContaining(cause) })),
    )
    expect(() => appOf(file)).toThrow('Invalid CSV line 6 "/a,TBD"')
    expect(() => appOf('from,to\n/a,/b,c')).toThrow('"c" is beyond the last column')
  })
})

describe("Cloudflare's Bulk Redirects format", () => {
  const LIST = `site.test/a,https://new.test/b,301,,,,
site.test/keep,https://new.test/b?x=1,302,TRUE
site.test/sub,https://new.test/wide,,,true
de.site.test/sub,https://new.test/narrow,,,TRUE
site.test/blog,https://new.test/news,308,FALSE,FALSE,TRUE,TRUE
site.test/blog/old/,https://new.test/archive,,,,TRUE
site.test/s,https://new.test/either
http://site.test/s,https://new.test/plain
site.test/*,https://new.test/star`
  test.each([
    ['/a?q=1', '301 https://new.test/b'],
    ['/a/x', PAGE],
    ['https://www.site.test/a', PAGE],
    ['/keep?q=1', '302 https://new.test/b?x=1&q=1'],
    ['/sub', '301 https://new.test/wide'],
    ['https://a.b.site.test/sub', '301 https://new.test/wide'],
    ['https://a.de.site.test/sub', '301 https://new.test/narrow'],
    ['https://mysite.test/sub', PAGE],
    ['/blog', '308 https://new.test/news'],
    ['/blog/', '308 https://new.test/news/'],
    ['/blog/a/b', '308 https://new.test/news/a/b'],
    ['/blogger', PAGE],
    ['/blog/old/a', '301 https://new.test/archive'],
    ['/s', '301 https://new.test/either'],
    ['http://site.test/s', '301 https://new.test/plain'],
  ])('responds to %s with %s', async (url, expected) =>
    expect(await outcome(LIST, url)).toBe(expected),
  )

  test('gives check nothing to report', () => expect(check(appOf(LIST))).toEqual([]))

  test('may have a row for each scheme', () =>
    expect(check(appOf('site.test/s,https://a.test\nhttps://site.test/s,https://b.test'))).toEqual(
      [],
    ))
})

test('explain and check name the line', async () => {
  const app = appOf(
    'Title\n\nfrom,to\n/a,/b\n/s,/s\n/p?x=1&y=2,/b\n/p?y=2&x=1,/c\n/f#g,/b\n/l,/m\n/m,/l\n/n,/n/',
  )
  expect((await explain(app, '/a')).steps[0].rule).toBe('line 4: /a,/b')
  expect(
    check(app)
      .map(({ kind, message }) => [kind, ...message.match(/line \d+/g)].join())
      .sort(),
  ).toEqual([
    'hidden-rule,line 7,line 6',
    'redirect-loop,line 5',
    'redirect-loop,line 9,line 10',
    'unmatchable-source,line 8',
  ])
})

test.each([
  ['source,matching,destination\n/a,exact,/b\n/blog,start,/news', 'more than its exact source'],
  ['from,to,caseSensitive\n/a,/b,true\n/c,/d,false', 'ignores case'],
  ['from,to\n/a,/b\n/p/:id,/q/:id', 'no placeholders'],
])('a row that asks for another kind of matching is invalid (%#)', (list, cause) => {
  expect(() => redirectsCsv(list)).toThrow(new RegExp(`line 3 .*${cause}`))
})

test('a column called Redirect may hold the status', async () => {
  const app = new Router().pre(redirectsCsv('From,To,Redirect\n/a,/b,302'))
  expect((await app.request('/a')).status).toBe(302)
})
