// Runs the built command in a folder of its own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll } from 'vitest'
import { quietEnv, root, runtimeBin } from '../../scripts/tools.js'
import { fill } from './folders.js'
import { remove, scratchFolder } from './servers.js'

export const CLI = `${root}dist/cli.js`

export const argsOn = (runtime, args) => [
  ...(runtime === 'deno' ? ['run', '--allow-all'] : []),
  CLI,
  ...args,
]

/** Words, or a list if one has a space. */
export async function preroute(cwd, words, { runtime = 'node', env, input } = {}) {
  const args = Array.isArray(words) ? words : words.split(' ').filter(Boolean)
  const child = spawn(runtimeBin(runtime), argsOn(runtime, args), {
    cwd,
    env: { ...quietEnv, GITHUB_ACTIONS: '', ...env },
  })
  child.stdin.end(input)
  const [out, err, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { status, out, err, json: () => JSON.parse(out) }
}

/** Gives a function that makes folders, which are removed after the file's tests. */
export function siteMaker() {
  const scratch = scratchFolder()
  afterAll(() => remove(scratch))
  let count = 0
  return (contents) => fill(join(scratch, `site-${count++}`), contents)
}

export const placesIn = (result) =>
  result.json().map(({ file, line, kind }) => `${file}:${line} ${kind}`)
