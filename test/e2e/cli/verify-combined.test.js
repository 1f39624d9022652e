// `verify` with several inputs at once, and run again after its suggestions were applied.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'
import { fill } from '../../support/folders.js'
import { page } from '../../support/moved-site.js'

const makeSite = siteMaker()
const read = (site, file) => readFileSync(join(site, file), 'utf8')
const pagesAt = (...files) => Object.fromEntries(files.map((file) => [`public/${file}`, page()]))
const SITE = { 'netlify.toml': '[build]\npublish = "public"', ...pagesAt('index.html') }
const sitemap = (path) =>
  `<?xml version="1.0"?>\n<urlset><url><loc>https://a.test${path}</loc></url></urlset>\n`
const verify = (contents, words) => preroute(makeSite({ ...SITE, ...contents }), `verify ${words}`)
const lostIn = (result) => result.json().misses.map(({ url }) => url.replace('https://a.test', ''))

describe.concurrent('lists', () => {
  test('every sitemap in a file is read, and other text is counted', async () => {
    const both = `${sitemap('/')}<script></script>${sitemap('/b')}/stray\n`
    const result = await verify({ both }, 'both --json')
    expect([lostIn(result), result.json().unreadable]).toEqual([['/b'], 1])
    const cut = sitemap('/').replace('</urlset>', '') + sitemap('/b')
    expect((await verify({ cut }, 'cut')).err).toContain('is cut off')
  })

  test.each(['a.xml b.txt', 'b.txt a.xml', 'a.xml b.csv .'])('%s are both read', async (words) => {
    const lists = { 'a.xml': sitemap('/a'), 'b.txt': '/b', 'b.csv': 'URL,Clicks\n/b,1' }
    const { out } = await verify(lists, words)
    expect(out).toContain('Read a.xml as a sitemap')
    expect(out).toContain('2 checked: 2 lost')
  })

  test('a good list does not hide an empty one, and a text file of rules is the site', async () => {
    const files = { 'a.xml': sitemap('/a'), 'b.xml': '<urlset/>', 'rules.txt': '/a /' }
    expect((await verify(files, 'a.xml b.xml')).err).toContain('b.xml has no URL')
    expect((await verify(files, 'a.xml rules.txt --dialect netlify --files public')).status).toBe(0)
  })

  test('a list beside --since is refused with the reason', async () => {
    const { status, err } = await verify({ 'urls.csv': 'Old,New\n/a,/b' }, 'urls.csv --since v1')
    expect([status, err]).toEqual([2, expect.stringContaining('--gone urls.csv')])
  })

  test('a JSON array of strings is a list', async () => {
    expect(lostIn(await verify({ list: '[\n"/",\n"/b"]' }, 'list --json'))).toEqual(['/b'])
    for (const list of ['["/", 7]', '["/", "/b"', '[]'])
      expect((await verify({ list }, 'list')).status).toBe(2)
  })

  test("an old build's folder gives the URLs of its public files", async () => {
    const names = 'index.html a/index.html b.html c.php .env _redirects app-B3xk9QzL.js calendar.js'
    const old = Object.fromEntries(names.split(' ').map((name) => [`old/${name}`, '']))
    const lost = lostIn(await verify(old, 'old --json'))
    expect(lost).toEqual(['/a/', '/b', '/b.html', '/c.php', '/calendar.js'])
    expect((await verify(old, '.')).err).toContain('tested against itself')
  })

  test('--gone excuses only the pages that it lists', async () => {
    const gone = '/sale\n/x.php\nhttps://b.test/other\n'
    const urls = ['/sale/', '/sale.html?ref=a', '/x.php', '/x.php?p=7', '/other', '/sale/more']
    const list = urls.map((url) => `https://a.test${url}`).join('\n')
    const result = await verify({ list, gone }, 'list --gone gone --json')
    expect(lostIn(result)).toEqual(['/other', '/sale/more', '/x.php?p=7'])
    expect(result.json().counts.gone).toBe(3)
  })

  test('--gone takes a final star, and says that another star is no wildcard', async () => {
    const gone = '/tags/*\n/café-*\n/x.php?p=*\nhttps://b.test/other/*\n/*/feed\n'
    const covered = ['/tags', '/tags/', '/tags/a/index.xml?b', '/caf%c3%a9-1', '/x.php?p=7']
    const lost = ['/a/feed', '/other/a', '/tagsoup', '/x.php?q=7']
    const list = [...covered, ...lost].map((url) => `https://a.test${url}`).join('\n')
    const result = await verify({ list, gone }, 'list --gone gone --json')
    expect([lostIn(result), result.json().counts.gone]).toEqual([lost, covered.length])
    expect(result.json().notes.join()).toContain('Only a final * is a wildcard, so /*/feed')
  })

  test('letters are shown decoded, and invisible characters are not', async () => {
    const site = makeSite({
      ...SITE,
      ...pagesAt('new/дом.html'),
      list: '/old/дом\n/a%E2%80%AE%2F%E9',
    })
    const { out } = await preroute(site, 'verify list --html report.html')
    for (const text of [out, read(site, 'report.html')])
      for (const url of ['/old/дом', '/new/дом', '/a%E2%80%AE%2F%E9']) expect(text).toContain(url)
  })
})

describe.concurrent('suggested rules', () => {
  const BAGELS = { ...pagesAt('recipes/bread/bagels/index.html'), list: '/recipes/bagels/' }

  test.each([
    ['/bread/:slug/', '/recipes/:slug/'],
    ['/bread/(.*)', '/recipes/$1'],
  ])('%s to %s does not become a chain', async (source, destination) => {
    const toConfig = (rules) => ({
      'vercel.json': JSON.stringify({
        trailingSlash: true,
        redirects: [...rules, { source, destination }],
      }),
    })
    const site = makeSite({ ...BAGELS, ...toConfig([]) })
    const { err } = await preroute(site, 'verify list --files public --suggest out.json')
    expect(err).not.toContain('chain')
    fill(site, {
      ...toConfig(JSON.parse(read(site, 'out.json')).redirects),
      list: '/bread/bagels/',
    })
    expect((await preroute(site, 'verify list --files public --max-hops 1')).status).toBe(0)
  })

  test('a splat gets a shortcut, and a pattern of another depth gets nothing', async () => {
    const _redirects = '/bread/* /recipes/:splat\n/x/:a/:b /recipes/:a/:b'
    const site = makeSite({ ...SITE, ...BAGELS, _redirects })
    const { err } = await preroute(site, 'verify list --suggest out_redirects')
    expect(err).not.toContain('chain')
    const sources = read(site, 'out_redirects').match(/^\/\S+/gm)
    expect(sources).toEqual(['/bread/bagels/', '/recipes/bagels/'])
  })

  test.each([
    ['out_redirects', '/menu /new/menu.pdf 302'],
    ['out.toml', 'status = 302'],
    ['out.json', '"destination": "/new/menu.pdf", "statusCode": 302'],
    ['out.csv', '/menu,/new/menu.pdf,302'],
    ['out.htaccess', 'RedirectMatch 302 ^/menu$'],
    ['out.conf', 'location = /menu { return 302'],
  ])('a temporary redirect stays temporary in %s', async (file, rule) => {
    for (const list of ['/old/menu.pdf', '/menu']) {
      const _redirects = '/menu /old/menu.pdf 302'
      const site = makeSite({ ...SITE, ...pagesAt('new/menu.pdf'), _redirects, list })
      await preroute(site, `verify list --suggest ${file}`)
      expect(read(site, file)).toContain(rule)
      expect(read(site, file).match(/302/g)).toHaveLength(1)
    }
  })

  test("temporary redirects do not join a folder's permanent rule", async () => {
    const names = ['rye', 'spelt', 'wheat']
    const site = makeSite({
      ...SITE,
      ...pagesAt(...names.map((name) => `new/${name}.pdf`)),
      _redirects: '/:lang/get/:name /old/:name 302',
      list: names.map((name) => `/en/get/${name}.pdf`).join('\n'),
    })
    await preroute(site, 'verify list --suggest out_redirects')
    expect(read(site, 'out_redirects')).toContain('/en/get/rye.pdf /new/rye.pdf 302')
  })

  test('a pattern whose paths cannot be listed is named', async () => {
    const _redirects = '/bread/* /recipes/bagels/'
    const { err } = await verify({ ...BAGELS, _redirects }, 'list --suggest out_redirects')
    expect(err).toContain("The site's rule for /bread/… can lead to /recipes/bagels/")
  })

  test.each([
    ['vercel.json', 'vercel'],
    ['_redirects', 'netlify'],
    ['netlify.toml', 'netlify'],
    ['redirects.csv', 'netlify'],
  ])('an unsure rule that is already in %s is not written again', async (file, dialect) => {
    const site = makeSite({ ...pagesAt('contact.html'), list: '/contact-us\n/i.php?page=contact' })
    const words = `verify list --files public --dialect ${dialect} --suggest`
    await preroute(site, `${words} ${file}`)
    const { out, err } = await preroute(site, `${words} again.${file}`)
    expect(out).toContain('unsure: /contact (similar words in the path)')
    expect(err).toContain('Left out 2 unsure rules that the site already has')
  })

  test("two pages or a date are no moved folder, and a folder's feed is not the site's", async () => {
    const urls = ['/2020/04/alpha', '/2020/04/beta', '/2020/04/gamma', '/x/delta', '/x/omega']
    const pages = pagesAt('index.xml', ...urls.map((url) => `journal/${url.split('/').pop()}.html`))
    const site = makeSite({
      ...SITE,
      ...pages,
      list: [...urls, '/categories/index.xml'].join('\n'),
    })
    await preroute(site, 'verify list --suggest out_redirects')
    expect(read(site, 'out_redirects').match(/^\/\S+/gm)).toEqual(urls)
  })
})
