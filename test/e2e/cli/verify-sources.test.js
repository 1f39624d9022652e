import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { CLI, preroute, siteMaker } from '../../support/command.js'
import { fill } from '../../support/folders.js'
import { page } from '../../support/moved-site.js'
import { freePort, startProcess } from '../../support/servers.js'

const makeSite = siteMaker()
const lostIn = (result) => result.json().misses.map(({ url }) => url)

const IDENTITY = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid']
const git = (cwd, ...args) => execFileSync('git', [...IDENTITY, ...args], { cwd, stdio: 'pipe' })

function commit(site, contents = {}) {
  git(fill(site, contents), 'add', '--all')
  git(site, 'commit', '--no-gpg-sign', '--allow-empty', '--message', 'Change')
}

/** Makes a repository whose first commit has the tag `v1`. */
function makeRepository(contents) {
  const site = makeSite({})
  git(site, 'init', '--initial-branch', 'main')
  commit(site, contents)
  git(site, 'tag', 'v1')
  return site
}

describe('--since', () => {
  const since = (site, flags = '', options) =>
    preroute(site, `verify --since v1 --files public ${flags}`, options)

  test.each(['node', 'deno', 'bun'])('finds what git once had, on %s', async (runtime) => {
    const site = makeRepository({
      'public/index.html': 'home',
      'public/über uns/index.html': 'about',
      'public/first.html': 'renamed twice',
      'public/.secret': 'never published',
      'notes.html': 'outside',
    })
    commit(site, { 'public/brief "visit".pdf': 'added and removed' })
    git(site, 'mv', 'public/first.html', 'public/second.html')
    git(site, 'mv', 'public/über uns', 'public/会社')
    commit(site)
    git(site, 'rm', 'public/brief "visit".pdf', 'public/.secret', 'notes.html')
    commit(site)
    git(site, 'mv', 'public/second.html', 'public/third.html')

    const result = await since(site, '--json', { runtime })
    expect(result.status).toBe(1)
    expect(result.json().misses.map(({ url, suggestion }) => [url, suggestion])).toEqual([
      ['/%C3%BCber%20uns/', { to: '/%E4%BC%9A%E7%A4%BE/', sure: true }],
      ['/brief%20%22visit%22.pdf', undefined],
      ['/first.html', { to: '/third.html', sure: true }],
      ['/second.html', { to: '/third.html', sure: true }],
    ])
  })

  test('follows the renames of the published folder itself', async () => {
    const site = makeRepository({ 'site/index.html': 'home', 'site/a.html': 'a', 'b.html': 'b' })
    git(site, 'mv', 'site', 'www')
    commit(site, { 'www/brief.html': 'brief' })
    git(site, 'rm', 'www/a.html', 'www/brief.html')
    git(site, 'mv', 'www', 'public')
    commit(site)
    expect(lostIn(await since(site, '--json'))).toEqual(['/a.html', '/brief.html'])
  })

  test('takes the files of a merged branch, and both addresses of a page on Netlify', async () => {
    const site = makeRepository({ 'public/index.html': 'home' })
    git(site, 'switch', '--create', 'side')
    commit(site, { 'public/sale.html': 'sale' })
    git(site, 'rm', 'public/sale.html')
    commit(site)
    git(site, 'switch', 'main')
    git(site, 'merge', '--no-ff', '--no-gpg-sign', '--message', 'Merge', 'side')
    expect(lostIn(await since(site, '--json --dialect netlify'))).toEqual(['/sale', '/sale.html'])
  })

  test('is not sure of a rename between pages that only share their template', async () => {
    const template = Array.from({ length: 50 }, (_, i) => `<li>Menu entry ${i}</li>\n`).join('')
    const site = makeRepository({ 'public/apples.html': `${template}Apples` })
    git(site, 'rm', 'public/apples.html')
    commit(site, { 'public/trains.html': `${template}Trains` })
    const [miss] = (await since(site, '--json')).json().misses
    expect(miss.suggestion).toEqual({ to: '/trains.html', sure: false })
  })

  test('is not sure of a rename for one shared word, or between two empty files', async () => {
    const template = Array.from({ length: 50 }, (_, i) => `<li>Menu entry ${i}</li>\n`).join('')
    const site = makeRepository({ 'public/how-to-bake.html': `${template}A`, 'public/a.css': '' })
    git(site, 'rm', 'public/how-to-bake.html', 'public/a.css')
    commit(site, { 'public/how-to-drive.html': `${template}B`, 'public/b.js': '' })
    const { misses } = (await since(site, '--json')).json()
    expect(misses.map(({ suggestion }) => suggestion.sure)).toEqual([false, false])
  })

  test('checks the URLs of scripts that the old server ran', async () => {
    const site = makeRepository({
      'public/index.html': 'home',
      'public/contact.php': 'contact',
      'public/shop/index.php': 'shop',
    })
    git(site, 'mv', 'public/contact.php', 'public/contact.html')
    git(site, 'rm', 'public/shop/index.php')
    commit(site)
    expect(lostIn(await since(site, '--json'))).toEqual([
      '/contact.php',
      '/shop/',
      '/shop/index.php',
    ])
  })

  test('says that git ignores the folder. A list still gains from renamed sources', async () => {
    const site = makeRepository({
      '.gitignore': 'public/',
      'content/blog/hello.md': 'Hello',
      'public/blog/welcome/index.html': '',
    })
    git(site, 'mv', 'content/blog/hello.md', 'content/blog/welcome.md')
    commit(site)
    const { status, err } = await since(site)
    expect([status, err]).toEqual([2, expect.stringContaining('Git ignores public')])
    expect(err).toContain('sitemap or access log, and run preroute verify FILE')
    const listed = await preroute(site, 'verify - --files public --json', { input: '/blog/hello/' })
    expect(listed.json().misses[0].suggestion).toEqual({ to: '/blog/welcome/', sure: true })

    git(site, 'add', '--force', 'public')
    commit(site)
    expect((await since(site)).out).toContain('pages that were never committed were not checked')
  })

  test('says what a shallow clone lacks', async () => {
    const origin = makeRepository({ 'public/index.html': 'home' })
    commit(origin)
    commit(origin)
    const site = makeSite({})
    git(site, 'clone', '--depth', '1', `file://${origin}`, '.')
    const { status, err } = await since(site)
    expect([status, err]).toEqual([2, expect.stringContaining('git fetch --unshallow')])
    git(site, 'fetch', '--depth', '1', 'origin', 'tag', 'v1')
    expect((await since(site)).out).toContain('This shallow clone lacks commits since v1')
  })

  test('refuses a revision that is an option or unknown, and a folder outside git', async () => {
    const site = makeRepository({ 'public/index.html': 'home' })
    for (const revision of ['--output=written', '-p', 'v2', 'v1..HEAD', '^v1']) {
      const { status, err } = await preroute(site, `verify --since=${revision} --files public`)
      expect([status, err]).toEqual([2, expect.stringContaining('git knows no such revision')])
    }
    expect(existsSync(join(site, 'public/written'))).toBe(false)
    const { status, err } = await since(makeSite({ 'public/index.html': '' }))
    expect([status, err]).toEqual([2, expect.stringContaining('cannot read the history of public')])
  })
})

describe('--links', () => {
  const links = (site, flags = '', options) =>
    preroute(site, `verify --links --files public ${flags}`, options)

  test.each(['node', 'deno', 'bun'])('reads links as a browser does, on %s', async (runtime) => {
    const body = `
      <a href="../">home</a> <a href="gone#top">a</a> <A HREF=gone>b</A> <a href="#top">c</a>
      <a href="/q?a=1&amp;b=2">d</a> <a href="mailto:a@example.com">e</a>
      <img srcset="/a,b.png 1x, /c.png 2x" src="data:,"> <link rel="preconnect" href="/hint">
      <!-- <a href="/comment"> --> <script>'<a href="/script">'</script> <form action="/post">
      <a href="https://example.com/own">f</a> <a href="//other.example/x">g</a>`
    const site = makeSite({
      'public/index.html': page('', '<base href="/docs/"><a href="gone">a</a>'),
      'public/docs/index.html': page('', body),
      'public/latin.html': Buffer.from('<meta charset=latin1><a href="/caf\xe9">a</a>', 'latin1'),
    })
    const result = (await links(site, '--json --host example.com', { runtime })).json()
    expect(result.misses.map(({ url, linkedFrom }) => [url, ...linkedFrom])).toEqual([
      ['/docs/gone', '/docs/', '/'],
      ['/a,b.png', '/docs/'],
      ['/c.png', '/docs/'],
      ['/caf%C3%A9', '/latin'],
      ['/own', '/docs/'],
      ['/q?a=1&b=2', '/docs/'],
    ])
    expect(result.notes.join()).toContain('1 link to other hosts, most often other.example')
  })

  test("resolves a relative link against the page's real address", async () => {
    const site = makeSite({
      'preroute.json': '{ "version": 1, "html": "drop-trailing-slash" }',
      'public/docs/index.html': '<a href="next">a</a>',
      'public/docs/next.html': '',
    })
    expect(lostIn(await links(site, '--json'))).toEqual(['/next'])
  })

  test('names a few of the pages that have a link, and counts them all', async () => {
    const pages = Array.from({ length: 30 }, (_, i) => [`public/p${i}.html`, '<a href=/gone>a</a>'])
    const site = makeSite(Object.fromEntries(pages))
    expect((await links(site)).out).toContain('linked from /p0, /p1, /p10 and 27 more')
    expect((await links(site, '--json')).json().misses[0].linkedFrom).toHaveLength(10)
  })

  test('does not report that nothing is wrong if a link is malformed', async () => {
    const site = makeSite({ 'public/index.html': '<a href="/">a</a><a href="http://[b">b</a>' })
    const { unreadable, notes } = (await links(site, '--json')).json()
    expect(unreadable).toBe(1)
    expect(notes).toContain('The first page with a malformed link is /')
  })

  test('asks the --origin server about the links of the local files', async () => {
    const home = '<a href="/served">a</a><a href="/old/team">b</a>'
    const site = makeSite({ 'public/index.html': home, 'public/team.html': '' })
    const cwd = makeSite({ 'public/served.html': '', 'public/team.html': '' })
    const port = await freePort()
    const args = [CLI, 'serve', '--files', 'public', '--port', port]
    const server = await startProcess(process.execPath, args, port, { cwd })
    const result = await links(site, `--json --origin ${server.origin}`).finally(server.stop)
    expect(result.json().misses).toMatchObject([{ url: '/old/team', suggestion: { to: '/team' } }])
  })

  test('never succeeds without a link, and refuses flags that do not go with it', async () => {
    const site = makeSite({ 'public/index.html': '', 'netlify.toml': '', 'list.txt': '/' })
    for (const [words, message] of [
      ['--links --files public', 'has no URL to verify'],
      ['--links netlify.toml', "--links needs the site's published folder"],
      ['--links --since HEAD', 'Give only one of them'],
      ['--links --all', '--all describes a LIST'],
      ['--links list.txt .', '--links takes the place of LIST'],
    ]) {
      const { status, err } = await preroute(site, `verify ${words}`)
      expect([status, err]).toEqual([2, expect.stringContaining(message)])
    }
  })
})
