// Real generators' output goes through `init` and `build`, and then runs on every runtime.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { bin, root } from '../../scripts/tools.js'
import { launchBrowser } from '../support/browser.js'
import { fill } from '../support/folders.js'
import { send } from '../support/http.js'
import { packInto, plainEnv, run } from '../support/package.js'
import { freePort, remove, scratchFolder, startProcess } from '../support/servers.js'
import { typeErrors } from '../support/typecheck.js'
import { SITES } from './apps/sites.js'

const GENERATORS = `${root}test/generators`
const scratch = scratchFolder()
let tarball
let browser
beforeAll(async () => {
  run(GENERATORS, 'npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'])
  tarball = packInto(join(scratch, 'package'))
  browser = await launchBrowser()
})
afterAll(async () => {
  await browser?.close()
  remove(scratch)
})

function generate(cwd, [command, ...args]) {
  const modules = join(cwd, 'node_modules')
  symlinkSync(`${GENERATORS}/node_modules`, modules)
  run(cwd, command, args, { ...plainEnv, PATH: `${modules}/.bin:${plainEnv.PATH}` })
  rmSync(modules)
}

const STARTERS = {
  async 'wrangler dev'(cwd, port) {
    // wrangler has to run the build by itself.
    remove(join(cwd, '.preroute'))
    const args = ['dev', '--ip=127.0.0.1', `--port=${port}`, `--inspector-port=${await freePort()}`]
    return startProcess(bin('wrangler'), args, port, { cwd })
  },
  Deno: (cwd, port) =>
    startProcess(
      bin('deno'),
      ['serve', '-R', '--host=127.0.0.1', `--port=${port}`, 'server.ts'],
      port,
      { cwd },
    ),
  Bun(cwd, port) {
    // Bun takes the address only from the default export, so it is added to the app's own.
    const code =
      "import app from './server.ts'\nexport default Object.assign(app, { hostname: '127.0.0.1' })"
    writeFileSync(join(cwd, 'on-loopback.ts'), code)
    return startProcess(bin('bun'), ['on-loopback.ts'], port, { cwd })
  },
  'preroute serve': (cwd, port) =>
    startProcess('npx', ['--no-install', 'preroute', 'serve', `--port=${port}`], port, { cwd }),
}

describe.each(Object.entries(SITES))('%s', (name, site) => {
  const cwd = join(scratch, name.replace(/\W+/g, '-'))
  const list = `${cwd}-urls.txt`
  const preroute = (...words) => run(cwd, 'npx', ['--no-install', 'preroute', ...words])
  function verify(...flags) {
    const args = ['--no-install', 'preroute', 'verify', list, '--json', ...flags]
    const { stdout } = spawnSync('npx', args, { cwd, env: plainEnv, encoding: 'utf8' })
    const { total, counts, misses } = JSON.parse(stdout)
    return { total, counts, misses: misses.map(({ url, hops }) => [url, hops]).sort() }
  }
  let built
  let offline

  beforeAll(() => {
    fill(cwd, site.sources)
    if (site.generate) generate(cwd, site.generate)
    if (!existsSync(join(cwd, 'package.json'))) run(cwd, 'npm', ['init', '--yes'])
    run(cwd, 'npm', ['install', '--no-audit', '--no-fund', tarball])
    preroute('init', ...(site.flags ?? []))
    const app = join(cwd, 'server.ts')
    writeFileSync(app, readFileSync(app, 'utf8').replace(/^\/\/ app\.get.*/m, site.routes ?? ''))
    built = JSON.parse(preroute('build', '--json'))
    writeFileSync(list, Object.keys(site.expected).join('\n'))
    offline = verify()
  })

  test('init detects it, and build lets the files that can bypass the Worker do so', () => {
    expect(JSON.parse(readFileSync(join(cwd, 'preroute.json')))).toMatchObject(site.settings)
    expect([built.built, built.bypassing > 0]).toEqual([true, site.bypasses])
    expect(offline.total).toBe(Object.keys(site.expected).length)
  })

  test('its app type-checks', () => {
    expect(typeErrors(['server.ts'], { cwd, flags: ['--module', 'preserve'] })).toBe('')
    expect(() => run(cwd, bin('deno'), ['check', 'server.ts'])).not.toThrow()
  })

  test('wrangler would deploy it, and runs the build by itself', () => {
    remove(join(cwd, '.preroute'))
    const output = run(cwd, bin('wrangler'), ['deploy', '--dry-run', '--outdir', `${cwd}-out`])
    expect(output).toMatch(/Built \.preroute.*Total Upload/s)
  })

  describe.each(Object.keys(STARTERS))('under %s', (starter) => {
    let server
    beforeAll(async () => {
      server = await STARTERS[starter](cwd, await freePort())
    })
    afterAll(() => server?.stop())

    test('each path gets its response, and verify finds what it found offline', async () => {
      for (const [path, expected] of Object.entries(site.expected)) {
        const { status, headers, text } = await send(server.port, path)
        const [wanted, rest] = [Number(expected.slice(0, 3)), expected.slice(4)]
        expect([path, status]).toEqual([path, wanted])
        if (headers.location) expect(headers.location).toBe(rest)
        else expect(text).toContain(rest)
      }
      for (let path of site.oddSpellings ?? []) {
        let response = await send(server.port, path)
        for (let hops = 0; hops < 4 && (path = response.headers.location); hops++) {
          response = await send(server.port, path)
        }
        expect([403, 404]).toContain(response.status)
      }
      expect(verify('--origin', server.origin)).toEqual(offline)
    })

    test('it renders in Chromium, with its styles and scripts', async () => {
      const [path, heading] = site.page
      const page = await browser.newPage()
      const failed = []
      page.on('response', (response) => response.status() >= 400 && failed.push(response.url()))
      await page.goto(server.origin + path)
      await page.waitForSelector('body[data-ran=yes]', { state: 'attached' })
      const h1 = page.locator('h1').first()
      expect(await h1.textContent()).toContain(heading)
      expect(await h1.evaluate((it) => getComputedStyle(it).color)).toBe('rgb(0, 128, 0)')
      expect(failed).toEqual([])
      await page.close()
    })

    if (starter === 'wrangler dev' && !site.generate && site.sources._redirects) {
      test('an edited rule takes effect', async () => {
        writeFileSync(join(cwd, '_redirects'), `${site.sources._redirects}/new-rule /about 302\n`)
        const status = async () => expect((await send(server.port, '/new-rule')).status).toBe(302)
        await vi.waitFor(status, { timeout: 60_000, interval: 250 })
      })
    }
  })
})

test('with --target node, the script that init adds runs the site', async () => {
  const cwd = fill(join(scratch, 'node'), {
    'index.html': 'Home',
    'redirects.csv': 'old,new\n/a,/',
  })
  run(cwd, 'npm', ['init', '--yes'])
  run(cwd, 'npm', [
    'install',
    '--no-audit',
    '--no-fund',
    tarball,
    `${root}node_modules/srvx`,
    '--install-links',
    '--ignore-scripts',
  ])
  run(cwd, 'npx', ['--no-install', 'preroute', 'init', '--target', 'node'])
  const port = await freePort()
  const server = await startProcess('npm', ['run', 'site:start'], port, {
    cwd,
    env: { HOST: '127.0.0.1' },
  })
  try {
    expect((await send(port, '/a')).headers.location).toBe('/')
    expect((await send(port, '/')).text).toBe('Home')
    expect((await send(port, '/start.mjs')).status).toBe(404)
  } finally {
    await server.stop()
  }
})
