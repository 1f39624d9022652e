// The package as a user gets it, outside the checkout.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { entries } from '../../scripts/entries.js'
import { bin, COMPATIBILITY_DATE, root } from '../../scripts/tools.js'
import { codeBlocks } from '../support/docs.js'
import { fill } from '../support/folders.js'
import { send } from '../support/http.js'
import { packInto, plainEnv, run } from '../support/package.js'
import { freePort, remove, scratchFolder, startProcess } from '../support/servers.js'
import { typeErrors } from '../support/typecheck.js'

const scratch = scratchFolder()
afterAll(() => remove(scratch))

const userEnv = {
  ...plainEnv,
  PATH: plainEnv.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
}

/** The tracked files as they are now, as a repository of their own. */
function repository() {
  const folder = join(scratch, 'repository')
  const files = run(root, 'git', ['ls-files', '--cached', '--others', '--exclude-standard'])
    .trim()
    .split('\n')
  for (const file of files) cpSync(join(root, file), join(folder, file))
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com']
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'test']]) {
    run(folder, 'git', args)
  }
  return `git+file://${folder}`
}

let tarball
beforeAll(() => {
  tarball = packInto(join(scratch, 'package'))
})

test('publint and are-the-types-wrong find nothing', () => {
  expect(run(root, bin('publint'), ['run', tarball, '--strict'])).toContain('All good')
  expect(() => run(root, bin('attw'), [tarball, '--profile', 'esm-only'])).not.toThrow()
})

test('the example would deploy, and JSR would take the package', () => {
  expect(
    run(root, bin('wrangler'), ['deploy', '--dry-run', '--outdir', join(scratch, 'out')]),
  ).toContain('Total Upload')
  expect(() => run(root, bin('deno'), ['publish', '--dry-run', '--allow-dirty'])).not.toThrow()
})

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', repository],
])("installed from %s, the README's app", (name, source) => {
  const cwd = join(scratch, name.replaceAll(' ', '-'))
  beforeAll(() => {
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
    run(cwd, 'npm', ['install', '--no-audit', '--no-fund', source()], userEnv)
    writeFileSync(join(cwd, 'app.ts'), codeBlocks('README.md')[0].code)
  })

  test('type-checks, with every export path and without skipping declarations', () => {
    // These have the types of their peers, which their users have installed.
    const paths = Object.keys(entries).filter((path) => path !== './itty' && path !== './hono')
    writeFileSync(
      join(cwd, 'all.ts'),
      paths.map((path, i) => `export * as m${i} from 'preroute${path.slice(1)}'`).join('\n'),
    )
    const flags = ['--skipLibCheck', 'false', '--module', 'nodenext']
    expect(typeErrors(['app.ts', 'all.ts'], { cwd, flags })).toBe('')
    const workersTypes = join(root, 'node_modules/@cloudflare/workers-types/index.d.ts')
    expect(
      typeErrors(['app.ts', 'all.ts', workersTypes], { cwd, flags: [...flags, '--lib', 'es2024'] }),
    ).toBe('')
    expect(() => run(cwd, bin('deno'), ['check', 'app.ts', 'all.ts'])).not.toThrow()
  })

  test.each([
    ['npx', ['--no-install']],
    [bin('deno'), ['run', '-A']],
    [bin('bun'), ['x', '--bun', '--no-install']],
  ])('is read by the command under %s, and so is a folder', (command, args) => {
    const name = command === bin('deno') ? 'npm:preroute' : 'preroute'
    const preroute = (...words) => run(cwd, command, [...args, name, ...words], userEnv)
    fill(cwd, {
      'site/vercel.json': '{ "cleanUrls": true }',
      'site/public/a.html': '',
      'site/public/index.html': '',
      'old.xml': '<urlset><url><loc>/a.html</loc></url></urlset>',
    })
    expect(preroute('explain', '/api/v1/users/7', 'app.ts')).toContain(
      '200 The route GET /api/v2/users/:id',
    )
    expect(preroute('check', 'site')).toContain('No findings')
    expect(preroute('verify', 'old.xml', 'site')).toContain('1 checked: 1 arrive')
  })

  test.each(['wrangler', 'deno', 'bun'])('runs under %s by its default export', async (tool) => {
    const port = await freePort()
    // Bun takes the address only from the default export, so it is added to the app's own.
    writeFileSync(
      join(cwd, 'on-loopback.ts'),
      "import app from './app.ts'\nexport default Object.assign(app, { hostname: '127.0.0.1' })",
    )
    const args = {
      wrangler: [
        'dev',
        'app.ts',
        '--ip=127.0.0.1',
        `--port=${port}`,
        `--inspector-port=${await freePort()}`,
        `--compatibility-date=${COMPATIBILITY_DATE}`,
      ],
      deno: ['serve', '--host=127.0.0.1', `--port=${port}`, 'app.ts'],
      bun: ['on-loopback.ts'],
    }
    const server = await startProcess(bin(tool), args[tool], port, { cwd })
    try {
      expect((await send(port, '/api/v1/users/7')).text).toBe('{"id":"7","path":"/api/v2/users/7"}')
    } finally {
      await server.stop()
    }
  })
})
