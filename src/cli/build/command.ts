// `preroute build` checks that a site can be deployed, and then writes `.preroute/`. Start at
// `build`. It collects errors from the rules (rule-problems.ts), wrangler's config (../workers) and
// Cloudflare's limits (limits.ts). Only if there are none does output.ts write anything. report.ts
// prints the result, which includes a warning if the Worker is too large (worker-size.ts).
import { join } from 'node:path'
import { addAccepted, withoutAccepted } from '../check/accepted.ts'
import { withAnnotations } from '../check/print.ts'
import { fail } from '../errors.ts'
import { goOffline, redirectLogs } from '../offline.ts'
import type { Flags } from '../options.ts'
import { displayPath } from '../paths.ts'
import { findDeployingConfigs, findWranglerFile, OUTPUT_FOLDER } from '../site/config/wrangler.ts'
import { openFolder, resolveSiteFolder } from '../site/index.ts'
import type { Listing, LoadedSite, Problem } from '../site/types.ts'
import { assetsBindingOf } from '../workers/config.ts'
import { checkWorkerEntries } from '../workers/entry.ts'
import { reviewWranglerFile } from '../workers/review.ts'
import { statSourceFiles } from './assets.ts'
import { checkCloudflareLimits } from './limits.ts'
import { writeOutput } from './output.ts'
import { type BuildResult, printJsonReport, printReport } from './report.ts'
import { classifyRuleProblems } from './rule-problems.ts'
import { generateSiteModule, siteImportLine } from './site-module.ts'
import { checkWorkerSize } from './worker-size.ts'

/** Runs the command, and returns its exit status. */
export async function runBuild(flags: Flags, path = '.'): Promise<number> {
  goOffline()
  redirectLogs()
  const site = await openFolder(resolveSiteFolder(path, 'build'), flags)
  const result = await build(site, flags)
  if (flags.json) printJsonReport(site, result)
  else withAnnotations(result.errors, () => printReport(site, result))
  return result.errors.length > 0 ? 1 : 0
}

async function build(site: LoadedSite, flags: Flags): Promise<BuildResult> {
  const { root, layout, parts } = site
  const { published = root, settings } = layout
  const listing = listPublishedFiles(site)
  const files = statSourceFiles(published, listing.paths)

  const { fatal, acceptable, warnings } = classifyRuleProblems(site, listing)
  const isForWorkers = (settings.target ?? 'workers') === 'workers'
  const binding = assetsBindingOf(findWranglerFile(root))
  const wranglers = isForWorkers ? findDeployingConfigs(root) : []
  const reviews = parts.publishing
    ? wranglers.map((wrangler) => reviewWranglerFile(wrangler, site, listing.paths))
    : []
  for (const wrangler of wranglers) acceptable.push(...(await checkWorkerEntries(wrangler, site)))

  let unaccepted = withoutAccepted(acceptable, site).fresh
  if (flags.accept && unaccepted.length > 0) {
    addAccepted(unaccepted, site)
    unaccepted = []
  }
  const errors = [
    ...fatal,
    ...unaccepted,
    ...checkAppUsesSite(site),
    ...reviews.flatMap((review) => review.errors),
    ...(isForWorkers ? checkCloudflareLimits(published, files, settings) : []),
  ]

  let changedCount: number | undefined
  let generated: Record<string, string> = {}
  if (errors.length === 0) {
    changedCount = writeOutput(join(root, OUTPUT_FOLDER), {
      published,
      files,
      generate(manifest) {
        generated = generateSiteModule(site, binding, manifest)
        return generated
      },
    })
    if (isForWorkers) warnings.unshift(...checkWorkerSize(site, generated))
  }
  const allWarnings = [...warnings, ...reviews.flatMap((review) => review.warnings)]
  return {
    listing,
    files,
    errors,
    acceptableCount: unaccepted.length,
    acceptedCount: acceptable.length - unaccepted.length,
    warnings: withoutAccepted(allWarnings, site).fresh,
    review: reviews[0],
    changedCount,
  }
}

/**
 * Lists the published folder. It fails if that is missing or empty, which would empty the live
 * site.
 */
function listPublishedFiles({
  layout: { unbuilt },
  parts: { publishing, rules },
}: LoadedSite): Listing {
  if (unbuilt)
    fail(`The published folder ${displayPath(unbuilt)} does not exist. Build the site first`)
  // A site that has only rules has no published folder.
  if (!publishing) return { paths: [], leftOut: new Map() }
  const listing = publishing.listing()
  // A site that is all PHP has nothing to publish, and is complete all the same.
  const hasScripts = rules.some(({ set }) => set.server?.scripts.length)
  if (listing.paths.length === 0 && !hasScripts)
    fail(
      `The published folder ${displayPath(publishing.folder)} has no file to publish. Build the site first`,
    )
  return listing
}

function checkAppUsesSite({ root, layout: { settings }, parts }: LoadedSite): Problem[] {
  if (parts.appState !== 'without-site' || !settings.app) return []
  return [
    {
      kind: 'app-without-site',
      message: 'This app never calls withSite, so it would be deployed without the site',
      mend: `Add "${siteImportLine(settings.app, root)}", and end the file with "export default withSite(app)"`,
      file: displayPath(settings.app),
      line: undefined,
      rule: undefined,
    },
  ]
}
