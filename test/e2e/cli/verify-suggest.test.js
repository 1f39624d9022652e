import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'
import {
  AWKWARD_MOVES,
  enableUnsure,
  MOVED_FILES,
  page,
  UNSURE_MOVES,
} from '../../support/moved-site.js'

const makeSite = siteMaker()
const read = (site, file) => readFileSync(join(site, file), 'utf8')
const rulesIn = (text) => text.split('\n').filter((line) => line.startsWith('/'))
const pagesAt = (...files) => Object.fromEntries(files.map((file) => [`public/${file}`, page()]))
const verify = (site, urls, flags = '') =>
  preroute(site, `verify - --files public ${flags}`, { input: urls.join('\n') })

/** Returns `sure TARGET`, `unsure TARGET` or undefined for each lost URL. */
async function suggest(contents, urls, flags = '') {
  const { misses } = (await verify(makeSite(contents), urls, `--json ${flags}`)).json()
  return Object.fromEntries(
    misses.map(({ url, suggestion }) => [
      url,
      suggestion && `${suggestion.sure ? 'sure' : 'unsure'} ${suggestion.to}`,
    ]),
  )
}

describe('suggestions', () => {
  test.each([
    ['sure', ['pastry', 'shop', 'sourdough', 'yeast']],
    ['unsure', ['pastry', 'shop']],
  ])('the larger move wins over a section with the name of a tag (%s)', async (word, tags) => {
    const inFolders = (folders) => folders.flatMap((at) => [`${at}index.html`, `${at}index.xml`])
    const files = inFolders(['', ...tags.map((tag) => `${tag}/`)])
    const contents = pagesAt(
      ...inFolders(['', 'pastry/']),
      ...files.map((file) => `topics/${file}`),
    )
    const urls = files.map((file) => `/tags/${file.replace('index.html', '')}`)
    expect(await suggest(contents, urls)).toMatchObject({
      '/tags/pastry/': `${word} /topics/pastry/`,
      '/tags/index.xml': `${word} /topics/index.xml`,
    })
  })

  test('each kind of evidence finds its page, and a wild guess is not made', async () => {
    const expected = {
      '/About_Us.php': 'sure /about-us/',
      '/index.asp': 'sure /',
      '/2019/summer-party.html': 'sure /news/summer-party.html',
      '/files/Report.PDF': 'sure /downloads/report.pdf',
      '/docs/overview': 'sure /guide/overview',
      '/docs/install': 'sure /guide/install',
      '/docs/deploy': 'sure /guide/deploy',
      '/docs/': 'sure /guide/',
      '/docs/upgrading-safely': 'unsure /guide/upgrade',
      '/guide/instlal': 'unsure /guide/install',
      '/opening-hours': 'unsure /p17',
      '/about-us/history': 'unsure /about-us/',
      '/index.php?page=about-us': 'unsure /about-us/',
      '/index.php?p=7': undefined,
      '/news/a-deleted-story': undefined,
      '/summer-party.jpg': undefined,
      '/wp-login.php': undefined,
      '/errors/404': undefined,
      '/old/alias': undefined,
    }
    const guide = ['index', 'overview', 'install', 'deploy', 'upgrade']
    const contents = {
      ...pagesAt('index.html', '404.html', 'about-us/index.html', 'api/overview.html'),
      ...pagesAt('news/index.html', 'news/summer-party.html', 'downloads/report.pdf'),
      ...pagesAt(...guide.map((name) => `guide/${name}.html`)),
      'public/p17.html': page('Opening hours'),
      'public/alias.html': '<meta http-equiv="refresh" content="0; url=/news/">',
    }
    expect(await suggest(contents, Object.keys(expected))).toEqual(expected)
  })

  test('a translation, or one of several versions, is never sure', async () => {
    const inFolder = (folder, ...names) => pagesAt(...names.map((name) => `${folder}/${name}.html`))
    const contents = {
      ...inFolder('en', 'tour', 'shop'),
      ...inFolder('fr', 'tour', 'shop', 'jobs'),
      ...inFolder('v1', 'alpha', 'beta', 'gamma'),
      ...inFolder('v2', 'alpha', 'beta', 'gamma', 'delta'),
    }
    const found = await suggest(contents, [
      '/en/jobs',
      '/v/alpha',
      '/v/beta',
      '/v/gamma',
      '/v/delta',
    ])
    expect(found['/en/jobs']).toBe('unsure /fr/jobs')
    expect(found['/v/alpha']).toBe('unsure /v2/alpha')
  })

  test('a page that may only have the same name is not sure', async () => {
    const namesakes = {
      '/products/widget/pricing': '/products/gadget/pricing',
      '/authors/jane/contact': '/contact',
      '/blog/2019/recap': '/blog/2024/recap',
      '/v1/migration': '/v3/migration',
      '/fr/impressum': '/de/impressum',
    }
    const contents = pagesAt(...Object.values(namesakes).map((path) => `${path.slice(1)}.html`))
    const found = await suggest(contents, Object.keys(namesakes))
    for (const [url, to] of Object.entries(namesakes)) expect(found[url]).toBe(`unsure ${to}`)
  })

  test.each([
    ['on another host', 'https://b.example/old/team /people 200'],
    ["through a host's pattern", 'https://b.example/old/* /new/:splat 200'],
    ['with a query', '/old/team id=1 /people 301'],
  ])('a path that works %s is not taken over without a review', async (_, _redirects) => {
    const contents = { ...pagesAt('new/team.html', 'people.html'), _redirects }
    expect(await suggest(contents, ['/old/team'], '--dialect netlify')).toEqual({
      '/old/team': 'unsure /new/team',
    })
  })

  test('a redirect of a whole other domain does not make a suggestion unsure', async () => {
    const _redirects = 'https://a.example/* https://b.example/:splat 301!'
    const contents = { ...pagesAt('new/team.html'), _redirects }
    expect(await suggest(contents, ['/old/team'], '--dialect netlify')).toEqual({
      '/old/team': 'sure /new/team',
    })
  })

  test('a script that showed many pages is not sent to the home page without a review', async () => {
    expect(await suggest(pagesAt('index.html'), ['/index.php', '/index.php?p=7'])).toEqual({
      '/index.php': 'unsure /',
      '/index.php?p=7': undefined,
    })
  })

  test("the list's own target wins, and a page that is meant to be gone gets none", async () => {
    const rows = ['Old,New,Status', '/a/team,/people,301', '/b/team,,410']
    expect(await suggest(pagesAt('team.html', 'people.html'), rows)).toEqual({
      '/a/team': 'sure /people',
      '/b/team': undefined,
    })
  })

  test('the terminal and the report group lost URLs by folder, and give reasons', async () => {
    const site = makeSite(pagesAt('guide/install.html', 'guide/<b>.html', 'contact.html'))
    const urls = ['/docs/install', '/docs/v1/gone', '/contact-us', '/docs/<b>.php']
    const { out, status } = await verify(site, urls, '--html report.html')
    expect(status).toBe(1)
    expect(out).toContain('  In /docs/ (3 URLs)\n')
    expect(out).toContain(
      '/docs/install 404\n      sure: /guide/install (the same name in another folder)',
    )
    expect(out).toContain(
      '  In various folders (1 URL)\n    /contact-us 404\n      unsure: /contact (similar',
    )
    const report = read(site, 'report.html')
    expect(report).toContain('<h3>In /docs/ ')
    expect(report).toContain('sure</b> <code>/guide/install</code>')
    expect(report).not.toContain('/<b>')
  })
})

describe('--suggest', () => {
  const SURE = Object.keys(AWKWARD_MOVES)
  const UNSURE = Object.keys(UNSURE_MOVES)
  const [STAR, COLON, INNER_COLON, GROUP] = ['/f/', '/m/', '/e/', '/n/'].map((folder) =>
    SURE.find((url) => url.startsWith(folder)),
  )

  test.each([
    ['_redirects', 'netlify', [STAR, COLON]],
    ['_redirects', 'cloudflare', [STAR, COLON, INNER_COLON, ...UNSURE.slice(0, 2)]],
    ['netlify.toml', 'netlify', [STAR, COLON]],
    ['vercel.json', 'vercel', [GROUP]],
    ['redirects.csv', 'netlify', [STAR, GROUP]],
  ])('%s for %s makes the URLs arrive in one hop', async (file, dialect, inexpressible) => {
    const site = makeSite(MOVED_FILES)
    const flags = `--dialect ${dialect} --json --max-hops 1`
    const urls = [...SURE, ...UNSURE]
    const before = await verify(site, urls, `${flags} --suggest ${file}`)
    const { misses } = before.json()
    expect(misses.filter(({ suggestion }) => suggestion)).toHaveLength(urls.length)
    expect(before.err).toContain(`Left out ${inexpressible.length} redirect`)

    const rows = misses.map(({ url, suggestion }) => `${url}\t${suggestion.to}`)
    const listMisses = async () =>
      (await verify(site, ['Old\tNew', ...rows], flags)).json().misses.map(({ url }) => url)
    const unsure = misses.filter(({ suggestion }) => !suggestion.sure).map(({ url }) => url)
    expect(unsure).toEqual(expect.arrayContaining(UNSURE))
    expect(new Set(await listMisses())).toEqual(new Set([...inexpressible, ...unsure]))

    writeFileSync(join(site, file), enableUnsure(read(site, file)))
    expect(new Set(await listMisses())).toEqual(new Set(inexpressible))
    const check = await preroute(site, `check --files public --dialect ${dialect} --json`)
    expect(check.json()).toEqual([])
  })

  test.each([
    ['apache', 'public/.htaccess', {}, []],
    [
      'nginx',
      'redirects.conf',
      { 'nginx.conf': 'server {\nroot /srv;\ninclude redirects*.conf;\n}' },
      [...SURE.filter((url) => url.includes('$')), ...UNSURE.slice(0, 2)],
    ],
  ])(
    'a config for %s makes the URLs arrive in one hop',
    async (dialect, file, config, inexpressible) => {
      const site = makeSite({ ...MOVED_FILES, ...config })
      const flags = `--dialect ${dialect} --json --max-hops 1`
      const { misses } = (
        await verify(site, [...SURE, ...UNSURE], `${flags} --suggest ${file}`)
      ).json()
      expect(misses).toHaveLength(SURE.length + UNSURE.length)

      writeFileSync(join(site, file), enableUnsure(read(site, file)))
      const rows = misses.map(({ url, suggestion }) => `${url}\t${suggestion.to}`)
      const after = (await verify(site, ['Old\tNew', ...rows], flags)).json()
      expect(new Set(after.misses.map(({ url }) => url))).toEqual(new Set(inexpressible))
      const check = await preroute(site, `check --files public --dialect ${dialect} --json`)
      expect(check.json()).toEqual([])
    },
  )

  test('no cell of a CSV file starts like a formula, with commas or with semicolons', async () => {
    const site = makeSite({ ...MOVED_FILES, ...pagesAt('x/a;=cmd.html') })
    await verify(site, [...SURE, '/y/a;=cmd.html'], '--suggest out.csv')
    const text = read(site, 'out.csv')
    expect(text).toContain('\n/=1+1/formula.html,')
    expect(text).not.toMatch(/(?:^|[,;])"?[=+@\t\r-]/m)
  })

  const MOVED = pagesAt('new/alpha.html', 'new/beta.html', 'new/sub/gamma.html')
  const OLD = ['/old/alpha', '/old/beta', '/old/sub/gamma']

  test('a moved folder becomes one rule, after the exceptions to it', async () => {
    const site = makeSite({ ...MOVED, ...pagesAt('other/delta.html') })
    await verify(site, [...OLD, '/old/delta'], '--suggest out_redirects')
    expect(rulesIn(read(site, 'out_redirects'))).toEqual([
      '/old/delta /other/delta 301',
      '/old/* /new/:splat 301',
    ])
  })

  test.each([
    ['a page', pagesAt('old/kept.html')],
    ['a page of its name', pagesAt('old.html')],
    ['an image', pagesAt('old/img/logo.png')],
    ['a rule', { _redirects: '/old/special /new/alpha' }],
    ["a rule's target", { _redirects: '/x/* /old/alpha' }],
    ['a match of a pattern', { _redirects: '/:lang/shop /new/alpha.html 200' }],
  ])('a folder that still has %s gets no rule', async (_, contents) => {
    const site = makeSite({ ...MOVED, ...contents })
    await verify(site, OLD, '--dialect netlify --suggest out_redirects')
    expect(rulesIn(read(site, 'out_redirects'))).toEqual(
      OLD.map((url) => `${url} ${url.replace('old', 'new')} 301`),
    )
  })

  test.each([
    ['netlify', ['/x/alpha']],
    ['cloudflare', ['/x/alpha', '/x/alpha/']],
  ])('%s gets as many rules for a final slash as it needs', async (dialect, sources) => {
    const site = makeSite(MOVED)
    await verify(site, ['/x/alpha', '/x/alpha/'], `--dialect ${dialect} --suggest out_redirects`)
    expect(rulesIn(read(site, 'out_redirects')).map((rule) => rule.split(' ')[0])).toEqual(sources)
  })

  test('a redirect that leads nowhere is replaced, and not made longer', async () => {
    const site = makeSite({ ...MOVED, _redirects: '/start /old/alpha\n' })
    await verify(site, ['/start'], '--dialect netlify --suggest out_redirects')
    expect(rulesIn(read(site, 'out_redirects'))).toEqual([
      '/old/alpha /new/alpha 301',
      '/start /new/alpha 301',
    ])
  })

  test('a redirect to a lost URL gets a shortcut, even if the list does not have it', async () => {
    const site = makeSite({ ...MOVED, _redirects: '/start /old/alpha\n/other /new/beta\n' })
    await verify(site, ['/old/alpha'], '--dialect netlify --suggest out_redirects')
    expect(rulesIn(read(site, 'out_redirects'))).toEqual([
      '/old/alpha /new/alpha 301',
      '/start /new/alpha 301',
    ])
  })

  test("a folder's rule does not take over the pages of a single-page app", async () => {
    const site = makeSite({ ...MOVED, ...pagesAt('index.html'), _redirects: '/* /index.html 200' })
    const urls = ['/old/alpha.html', '/old/beta.html']
    await verify(site, urls, '--dialect netlify --suggest out_redirects')
    expect(rulesIn(read(site, 'out_redirects')).map((rule) => rule.split(' ')[0])).toEqual(urls)
  })

  test('the rule fires after the redirect that the platform makes first', async () => {
    const site = makeSite({ ...MOVED, 'vercel.json': '{ "cleanUrls": true }' })
    await verify(site, ['/old/alpha.html'], '--suggest out.json')
    const config = { cleanUrls: true, ...JSON.parse(read(site, 'out.json')) }
    writeFileSync(join(site, 'vercel.json'), JSON.stringify(config))
    expect((await verify(site, ['/old/alpha.html'])).status).toBe(0)
  })

  test('it overwrites nothing, and refuses what it cannot do before it starts', async () => {
    const site = makeSite({ ...MOVED, 'mine.csv': 'mine' })
    symlinkSync('elsewhere', join(site, 'link.csv'))
    for (const [flags, message] of [
      ['--suggest mine.csv', 'never overwritten'],
      ['--suggest link.csv', 'never overwritten'],
      ['--suggest out.yaml', 'End it in one of _redirects'],
      ['--suggest vercel.toml', 'implies no format'],
      ['--suggest no/out.csv', 'there is no folder no'],
      ['--suggest out.csv --html out.csv', 'different files'],
    ]) {
      const { status, out, err } = await verify(site, OLD, flags)
      expect([status, out, err]).toEqual([2, '', expect.stringContaining(message)])
    }
    expect(read(site, 'mine.csv')).toBe('mine')
    const { status, err } = await verify(site, ['/new/alpha'], '--suggest out.csv')
    expect([status, existsSync(join(site, 'out.csv'))]).toEqual([0, false])
    expect(err).toContain('was not written')
  })
})
