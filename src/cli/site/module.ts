// A site that is an app's module.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { tables } from '../../router/mount.ts'
import type { Router } from '../../router/router.ts'
import type { Table } from '../../router/table.ts'
import { causeOf, mistake } from '../mistake.ts'
import type { Flags } from '../options.ts'
import { isFile, shown } from '../paths.ts'
import { counted } from '../terminal.ts'
import { bundle } from './bundle.ts'
import { searcherIn } from './search.ts'
import type { Site } from './types.ts'

export const isModule = (path: string): boolean => /\.[cm]?[jt]sx?$/.test(path)

async function run(code: string, path: string): Promise<Record<string, unknown>> {
  const folder = mkdtempSync(join(tmpdir(), 'preroute-'))
  try {
    writeFileSync(join(folder, 'app.mjs'), code)
    return await import(pathToFileURL(join(folder, 'app.mjs')).href)
  } catch (error) {
    return mistake(`${shown(path)} fails as it loads: ${causeOf(error)}`)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export async function siteOfModule(path: string, flags: Flags): Promise<Site> {
  if (flags.files || flags.dialect) {
    mistake(
      `${shown(path)} names its own files and dialect: leave out --${flags.files ? 'files' : 'dialect'}`,
    )
  }
  // This file is part of dist/cli.js.
  const { code, inputs } = await bundle(path, new URL('.', import.meta.url))
  const exported = await run(code, path)
  // A Worker with other handlers exports `{ fetch: app.fetch, scheduled }`, or wraps the app.
  const name = ['default', 'app'].find((it) => tables.has(Object(exported[it]).fetch))
  if (!name)
    mistake(
      `The default export of ${shown(path)} is no Router. Write "export default app", or "export const app" beside it`,
    )
  const { fetch } = Object(exported[name])
  const table = tables.get(fetch) as Table
  const watched = inputs
    .filter((it) => !it.includes('node_modules'))
    .map((it) => resolve(dirname(path), it.replace(/ with \{.*/, '')))
    .filter(isFile)
  return {
    app: { fetch, table } as Router,
    root: dirname(path),
    layout: undefined,
    summary: [
      `App: the export "${name}" of ${shown(path)}, with ${counted(table.steps.length, 'step')} and ${counted(table.routes.length, 'route')}`,
    ],
    refused: [],
    watched,
    locate: searcherIn(watched, path),
  }
}
