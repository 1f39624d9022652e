// Runs the user's app inside the command, after bundle.ts has made one module of it. There are two
// kinds of app. `assembleApp` runs an app that gets its rules and files from `withSite`, and
// `loadStandaloneApp` runs an app that sets everything up in its own code.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { memoryFiles } from '../../../files/memory.ts'
import type { Files } from '../../../files/types.ts'
import { tablesByFetch } from '../../../router/mount.ts'
import { Router } from '../../../router/router.ts'
import type { Table } from '../../../router/table.ts'
import { assemble, type SiteParts } from '../../../site/assemble.ts'
import type { WithSiteOptions } from '../../../site/index.ts'
import { describeError, fail } from '../../errors.ts'
import type { Flags } from '../../options.ts'
import { displayPath } from '../../paths.ts'
import { formatCount } from '../../terminal.ts'
import { current } from '../current.ts'
import type { Site, SiteUsage } from '../types.ts'
import type { Bundle } from './bundle.ts'
import { createRuleSearch } from './find-rule.ts'

/**
 * Returns the Router that the app passes to `withSite`, with the site added. The app runs only if it
 * imports the site. If there is no app, or it never calls `withSite`, an empty Router is used.
 * @param onOptions Receives the options that the app passes to `withSite`.
 */
export async function assembleApp(
  bundle: Bundle | undefined,
  parts: SiteParts,
  partsFor: (options: WithSiteOptions<never>) => SiteParts,
): Promise<{ app: Router; siteUsage: SiteUsage }> {
  const importsSite = bundle?.siteRoot !== undefined
  if (importsSite) {
    let userApp: Router | undefined
    // The bundle's `.preroute/site.js` reads this as it loads. See ../current.ts.
    current.site = {
      files: parts.files ?? (memoryFiles({}) as Files),
      withSite(router, options = {}) {
        userApp = router as unknown as Router
        assemble(userApp, partsFor(options))
        return router
      },
    }
    const exports = await importBundle(bundle)
    if (userApp) {
      // `withEnv` has a `fetch` of its own, which belongs to the same table.
      const isExported = tablesByFetch.get(Object(exports.default).fetch) === userApp.table
      if (!isExported) return { app: userApp, siteUsage: 'wrapped' }
      // With the exported `fetch`, `serve` and `explain` get the values of `withEnv`.
      const { fetch } = Object(exports.default)
      return { app: { fetch, table: userApp.table } as Router, siteUsage: 'exported' }
    }
  }

  // Its only routes stand in for the platform's functions, which respond with or without a final slash.
  const app = new Router({ redirectBehavior: 'useHandler' })
  try {
    assemble(app, parts)
  } catch (error) {
    // The options from preroute.json are already validated, so a bad option must be wrangler's.
    fail(`The "assets" settings in wrangler's config are not valid: ${describeError(error)}`)
  }
  return { app, siteUsage: bundle ? 'without-site' : 'none' }
}

/**
 * Runs an app that does not import `.preroute/site.js`, and makes a site of the Router it exports.
 */
export async function loadStandaloneApp(bundle: Bundle, flags: Flags): Promise<Site> {
  const { path, inputs } = bundle
  if (flags.files || flags.dialect) {
    fail(
      `${displayPath(path)} is an app that chooses its files and its dialect in its own code. Leave out --${flags.files ? 'files' : 'dialect'}`,
    )
  }
  const exports = await importBundle(bundle)
  // A Router is recognised by its `fetch`, since a Worker may export
  // `{ fetch: app.fetch, scheduled }`. A Worker that wraps `fetch` in other code can export the
  // Router as `app`.
  const exportName = ['default', 'app'].find((name) =>
    tablesByFetch.has(Object(exports[name]).fetch),
  )
  if (!exportName)
    fail(
      `The default export of ${displayPath(path)} is not a Router. Write "export default app", or keep the default export and add "export const app"`,
    )
  const { fetch } = Object(exports[exportName])
  const table = tablesByFetch.get(fetch) as Table
  return {
    // The Router itself may not be exported, and the commands need only these two members.
    app: { fetch, table } as Router,
    root: dirname(path),
    layout: undefined,
    summary: [
      `App: the export "${exportName}" of ${displayPath(path)}, with ${formatCount(table.steps.length, 'step')} and ${formatCount(table.routes.length, 'route')}`,
    ],
    invalidRules: [],
    watched: inputs,
    locate: createRuleSearch(inputs, path),
  }
}

/** Imports the bundled code from a temporary file, and returns its exports. */
async function importBundle({ code, path, siteRoot }: Bundle): Promise<Record<string, unknown>> {
  const folder = mkdtempSync(join(tmpdir(), 'preroute-'))
  const file = join(folder, 'app.mjs')
  try {
    writeFileSync(file, code)
    return await import(pathToFileURL(file).href)
  } catch (error) {
    // A ReferenceError usually means that the app uses a global of another runtime, such as `Deno`.
    const advice =
      siteRoot && error instanceof ReferenceError
        ? '\nIf the app loads only on its own runtime, remove "app" from preroute.json. The site is then tested without its routes'
        : ''
    return fail(`${displayPath(path)} fails as it loads: ${describeError(error)}${advice}`)
  } finally {
    rmSync(folder, { recursive: true })
  }
}
