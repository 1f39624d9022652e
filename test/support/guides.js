// Follows a guide of the manual as a reader would, starting in a folder that has only the package's
// tarball. docs/contributing/tests.md describes how each kind of code block is run.
import { spawnSync } from 'node:child_process'
import { appendFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { runtimeBin } from '../../scripts/tools.js'
import { canConnect } from './http.js'
import { plainEnv } from './package.js'
import { startProcess } from './servers.js'

const BLOCK = /^```(\w*)\n(.*?)^```$/gms
const SERVER_COMMENT = /# serves http:\/\/(?:127\.0\.0\.1|localhost):(\d+)/
const FILE_NAME = /`([^`\s]+)`:$/
const RELOAD_TIME_MS = 10_000

/** Runs every block of the text in order, and throws if one does not work as printed. */
export async function followGuide(text, folder) {
  const reader = new Reader(folder)
  try {
    for (const { 1: language, 2: code, index } of text.matchAll(BLOCK)) {
      const paragraph = text.slice(0, index).trim().split('\n\n').at(-1)
      if (language === 'sh') await reader.runCommands(code)
      else if (language === 'console') await reader.runSession(code)
      else reader.saveFile(paragraph, code)
    }
  } finally {
    await reader.stopServers()
  }
}

class Reader {
  #cwd
  #env
  #cwdFile
  #serversByPort = new Map()
  /** A file has changed, so a server that watches it may still be reloading. */
  #mayBeReloading = false

  constructor(folder) {
    this.#cwd = folder
    this.#cwdFile = join(folder, '.cwd')
    // The reader has the runtimes, but none of this project's other tools.
    const runtimes = join(folder, '.runtimes')
    mkdirSync(runtimes)
    for (const name of ['node', 'deno', 'bun']) symlinkSync(runtimeBin(name), join(runtimes, name))
    const system = plainEnv.PATH.split(':').filter((path) => !path.includes('node_modules'))
    const author = { NAME: 'reader', EMAIL: 'reader@example.com' }
    this.#env = { ...plainEnv, PATH: [runtimes, ...system].join(':'), GITHUB_ACTIONS: '' }
    for (const [field, value] of Object.entries(author)) {
      this.#env[`GIT_AUTHOR_${field}`] = value
      this.#env[`GIT_COMMITTER_${field}`] = value
    }
  }

  saveFile(paragraph, code) {
    const [, name] = FILE_NAME.exec(paragraph) ?? []
    if (!name) throw new Error(`The sentence before this block names no file:\n${code}`)
    const path = join(this.#cwd, name)
    mkdirSync(dirname(path), { recursive: true })
    const save = /to the end of\s+`[^`]+`:$/.test(paragraph) ? appendFileSync : writeFileSync
    save(path, code)
    this.#mayBeReloading = this.#serversByPort.size > 0
  }

  async runCommands(code) {
    const lines = code.trimEnd().split('\n')
    const [, port] = SERVER_COMMENT.exec(lines.at(-1)) ?? []
    const serverCommand = port && lines.pop()
    const { status, output } = this.#run(`set -e -o pipefail\n${lines.join('\n')}`)
    expect(status, `${code}\n${output}`).toBe(0)
    if (serverCommand) await this.#startServer(serverCommand, Number(port))
  }

  async runSession(code) {
    for (const entry of code.split(/^\$ /m).slice(1)) {
      // A command goes on in the next line after a backslash.
      const [, command, printed] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(entry)
      const deadline = Date.now() + (this.#mayBeReloading ? RELOAD_TIME_MS : 0)
      let output = tidy(this.#run(command).output)
      while (!toPattern(printed).test(output) && Date.now() < deadline) {
        await sleep(250)
        output = tidy(this.#run(command).output)
      }
      this.#mayBeReloading = false
      if (!toPattern(printed).test(output)) expect(output, command).toBe(tidy(printed))
    }
  }

  async stopServers() {
    for (const server of this.#serversByPort.values()) await server.stop()
  }

  #run(commands) {
    const script = `exec 2>&1\ntrap 'pwd > "${this.#cwdFile}"' EXIT\n${commands}`
    const options = { cwd: this.#cwd, env: this.#env, encoding: 'utf8', timeout: 240_000 }
    const { status, stdout } = spawnSync('bash', ['-c', script], options)
    this.#cwd = readFileSync(this.#cwdFile, 'utf8').trim()
    return { status, output: stdout }
  }

  async #startServer(command, port) {
    await this.#serversByPort.get(port)?.stop()
    if (await canConnect(port)) throw new Error(`Another program listens on port ${port}`)
    // startProcess would set PORT, which the reader's shell does not have.
    const options = { cwd: this.#cwd, env: { ...this.#env, PORT: undefined } }
    this.#serversByPort.set(port, await startProcess('bash', ['-c', command], port, options))
    this.#mayBeReloading = false
  }
}

const tidy = (output) => output.replace(/[ \r]+$/gm, '').trim()

/** In printed output, `…` stands for any text, and on a line of its own for any number of lines. */
function toPattern(printed) {
  const source = tidy(printed)
    .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
    .replace(/^…\n/gm, '(?:.*\n)*')
    .replace(/\n…$/, '(?:\n.*)*')
    .replaceAll('…', '.*')
  return new RegExp(`^${source}$`)
}
