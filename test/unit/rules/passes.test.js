// Tests the engine's passes through a toy web server, built from the same parts as Apache and nginx.
import { expect, test } from 'vitest'
import { memoryFiles, serveFiles } from '../../../src/files/index.ts'
import { handOver } from '../../../src/formats/web-server/hand-over.ts'
import { webServerStep } from '../../../src/formats/web-server/index.ts'
import { lookUp } from '../../../src/formats/web-server/site-files.ts'
import { runTask, wait } from '../../../src/http/task.ts'
import { Router } from '../../../src/index.ts'
import { explain } from '../../../src/inspect/index.ts'
import { runBlock } from '../../../src/rules/passes/block.ts'
import { runPasses, START_OVER } from '../../../src/rules/passes/index.ts'
import { RuleTable } from '../../../src/rules/rule-table.ts'
import { rewrite } from '../../../src/steps/rewrite/index.ts'

const files = memoryFiles({
  '/a.html': 'a',
  '/b.html': 'b',
  '/404.html': 'gone',
  '/index.php': 'source',
  '/admin/a.txt': 'secret',
})

/** Each line is `[from, to, extras]`. A pass that changes the path starts over. */
function toyServer(...lines) {
  const rules = lines.map(([from, to, extras], index) => ({
    origin: { file: 'toy', line: index + 1, text: `${from} ${to}` },
    condition: { test: ({ path }) => path === from },
    action: {
      run(scope) {
        scope.path = to
      },
      describe: () => ({ kind: 'rewrite' }),
    },
    ...extras,
  }))
  const table = new RuleTable([rules])
  const respond = (firstScope, next) =>
    runPasses(firstScope, {
      maxRestarts: 2,
      *run(scope) {
        yield* runBlock(table, scope)
        if (scope.path !== scope.uri) {
          scope.uri = scope.path
          return START_OVER
        }
        const path = scope.uri.replace('//', '/')
        const isLost = path === '/lost' && (yield* lookUp(scope, path)) === 'missing'
        const target = isLost ? { path: '/404.html', errorStatus: 404 } : { path }
        return yield* wait(handOver(scope, next, target))
      },
      respondToLoop: () => wait(new Response('loop', { status: 500 })),
    })
  return webServerStep('toy', { respond, listRules: () => rules }, {})
}

const appWith = (...steps) => new Router().pre(...steps).notFound(serveFiles(files))

async function send(app, path) {
  const response = await app.fetch(new Request(`http://a.test${path}`))
  return `${response.status} ${response.headers.get('location') ?? (await response.text())}`
}

test('a request may start over only so often', async () => {
  const app = appWith(toyServer(['/2', '/a.html'], ['/1', '/2'], ['/0', '/1']))
  expect(await send(app, '/1')).toBe('200 a')
  expect(await send(app, '/0')).toBe('500 loop')
})

test('a rule can name the rule to go on with', async () => {
  const skipsOne = { continues: true, continuesAt: 2 }
  const app = appWith(toyServer(['/x', '/y', skipsOne], ['/y', '/a.html'], ['/y', '/b.html']))
  expect(await send(app, '/x')).toBe('200 b')
})

test('explain shows each pass', async () => {
  const explanation = await explain(appWith(toyServer(['/é', '/x'], ['/1', '/a.html'])), '/1?q')
  expect(explanation.steps[0].passes).toEqual([
    { url: '/1?q', events: ['line 2: /1 /a.html'] },
    { url: '/a.html?q', events: [] },
  ])
  expect(String(explanation)).toContain('pass 2: /a.html?q')
})

test('serveFiles sends exactly the file that the config chose, and never PHP source', async () => {
  const app = appWith(toyServer())
  expect(await send(app, '/a.html')).toBe('200 a')
  expect(await send(app, '/a')).toBe('404 Not Found')
  expect(await send(app, '/lost')).toBe('404 gone')
  expect(await send(app, '/index.php')).toBe('404 Not Found')
})

test('an odd spelling is shown to an earlier step before its file is sent', async () => {
  const guard = rewrite({ rules: [{ pattern: '^/admin/.*$', replacement: '/a.html' }] })
  expect(await send(appWith(guard, toyServer()), '/admin%2Fa.txt')).toBe('307 /admin/a.txt')
  expect(await send(appWith(toyServer()), '/admin%2Fa.txt')).toBe('200 secret')
})

test('a task is synchronous until it has to wait, and can catch a rejection', async () => {
  function* double(value) {
    try {
      return 2 * (yield* wait(value))
    } catch (error) {
      return error.message
    }
  }
  expect(runTask(double(1))).toBe(2)
  expect(await runTask(double(Promise.resolve(2)))).toBe(4)
  expect(await runTask(double(Promise.reject(new Error('no'))))).toBe('no')
})
