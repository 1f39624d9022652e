// Prints the result of `preroute build`, as text or as JSON.
import { join } from 'node:path'
import { acceptedPath } from '../check/accepted.ts'
import { groupByCause } from '../check/groups.ts'
import { printGroup, printWarning, toJsonFinding } from '../check/print.ts'
import { displayPath, readText } from '../paths.ts'
import { OUTPUT_FOLDER } from '../site/config/wrangler.ts'
import { gitignoreMatcher, readIgnoreFile } from '../site/publishing/gitignore.ts'
import type { LeftOutReason, Listing, LoadedSite, Problem, Publishing } from '../site/types.ts'
import { isWebServer } from '../site/web-server/detect.ts'
import { dim, formatCount, green, print, printJson, printNote, red, yellow } from '../terminal.ts'
import type { WranglerReview } from '../workers/review.ts'
import type { SourceFile } from './assets.ts'

export interface BuildResult {
  listing: Listing
  files: SourceFile[]
  /** The problems that stopped the build. */
  errors: Problem[]
  /** How many of the errors `--accept` would accept. */
  acceptableCount: number
  /** How many problems did not stop the build because the user has accepted them. */
  acceptedCount: number
  warnings: Problem[]
  /** The review of wrangler's main config, if the site is built for Workers and has files. */
  review: WranglerReview | undefined
  /** How many assets are new, changed or removed. Undefined if errors stopped the build. */
  changedCount: number | undefined
}

const MAX_PRINTED_WARNINGS = 20
const MAX_PRINTED_PATHS = 8

export function printReport(site: LoadedSite, result: BuildResult): void {
  const { listing, errors, warnings, changedCount } = result
  for (const line of site.summary) print(dim(line))
  printLeftOutFiles(listing, site)
  if (site.parts.publishing) warnAboutGitIgnoredFiles(site.parts.publishing, listing)
  print()

  const warningGroups = groupByCause(warnings)
  warningGroups.slice(0, MAX_PRINTED_WARNINGS).forEach(printWarning)
  const unprinted = warningGroups.slice(MAX_PRINTED_WARNINGS).flat().length
  if (unprinted > 0) print(yellow(`${formatCount(unprinted, 'more warning')}: --json lists all.`))
  groupByCause(errors).forEach(printGroup)

  if (changedCount === undefined) printFailure(result)
  else printSuccess(site, result, changedCount)
}

export function printJsonReport(
  site: LoadedSite,
  { listing, errors, warnings, review, changedCount }: BuildResult,
): void {
  for (const line of site.summary) printNote(dim(line))
  if (changedCount !== undefined) for (const note of describePasswordFiles(site)) printNote(note)
  printJson({
    built: changedCount !== undefined,
    files: listing.paths.length,
    changed: changedCount ?? null,
    bypassing: review?.bypassCount ?? null,
    leftOut: Array.from(listing.leftOut, ([path, reason]) => ({ path, reason })),
    errors: errors.map(toJsonFinding),
    warnings: warnings.map(toJsonFinding),
  })
}

function printFailure({ errors, acceptableCount }: BuildResult): void {
  print(
    red(`Not built: ${formatCount(errors.length, 'error')}. `),
    `${OUTPUT_FOLDER} is unchanged.`,
  )
  if (acceptableCount > 0)
    print(
      `To deploy without ${formatCount(acceptableCount, 'rule or file', 'rules and files')} that cannot run here, run: preroute build --accept`,
    )
}

function printSuccess(site: LoadedSite, result: BuildResult, changedCount: number): void {
  const { files, warnings, acceptedCount, review } = result
  const size = formatSize(files.reduce((sum, file) => sum + file.size, 0))
  print(
    green(`Built ${displayPath(join(site.root, OUTPUT_FOLDER))}: `),
    `${formatCount(files.length, 'file')}, ${size}, ${changedCount.toLocaleString('en')} changed`,
    warnings.length > 0 && `, ${formatCount(warnings.length, 'warning')}`,
    '.',
  )
  if (acceptedCount > 0)
    print(
      `It runs without ${formatCount(acceptedCount, 'rule or file', 'rules and files')}, as accepted in ${displayPath(acceptedPath(site))}. If that includes middleware that guarded the site, your app has to guard it now.`,
    )
  for (const note of describePasswordFiles(site)) print(yellow(note))
  if (!review) return
  print(
    `${review.bypassCount.toLocaleString('en')} of ${formatCount(files.length, 'file')} bypass the Worker. Cloudflare counts a request for any other as a Worker request.`,
  )
  if (review.bypassCount > 0) warnAboutConditionalGuards(site)
  if (review.advice) print(`${review.advice}.`)
}

function describePasswordFiles({ layout }: LoadedSite): string[] {
  const paths = new Set(layout.sources.flatMap(({ server }) => server?.passwordFiles ?? []))
  if (paths.size === 0) return []
  const names = [...paths].map((path) => displayPath(path)).join(', ')
  return [
    `The password hashes of ${names} are in ${OUTPUT_FOLDER}/site.js, and so in the code that you deploy. They are never served. Keep that code private.`,
  ]
}

function printLeftOutFiles({ leftOut }: Listing, { layout }: LoadedSite): void {
  if (leftOut.size === 0) return
  const pathsByReason = new Map<LeftOutReason, string[]>()
  for (const [path, reason] of leftOut) {
    const paths = pathsByReason.get(reason)
    if (paths) paths.push(path)
    else pathsByReason.set(reason, [path])
  }
  print(dim('Left out of the published folder:'))
  for (const [reason, paths] of pathsByReason) print(dim(`  ${reason}: ${formatPaths(paths)}`))
  const file = isWebServer(layout.platform) ? 'a file other than a config or PHP' : 'a file'
  print(
    dim(
      `To publish ${file} anyway, add it to "include" in preroute.json. --json lists every file that is left out.`,
    ),
  )
}

/**
 * A platform that deployed from git never saw the files that git ignores, so they may be private.
 */
function warnAboutGitIgnoredFiles({ folder, isProject }: Publishing, { paths }: Listing): void {
  if (!isProject) return
  const ignored = paths.filter(gitignoreMatcher(readIgnoreFile(join(folder, '.gitignore'))))
  if (ignored.length === 0) return
  const subject = formatCount(
    ignored.length,
    'file that git ignores is',
    'files that git ignores are',
  )
  print(
    yellow(
      `${subject} published: ${formatPaths(ignored)}. To leave a file out, add it to "exclude" in preroute.json.`,
    ),
  )
}

// Matches `process.env`, `import.meta.env` and `import { env } from 'cloudflare:workers'`.
const READS_ENVIRONMENT =
  /\b(?:process|import\.meta)\.env\b|\benv\b[^{}]{0,200}\}\s*from\s*['"]cloudflare:workers/

/**
 * The build cannot see a guard such as `if (process.env.GATE) app.use(…)` while `GATE` is unset.
 */
function warnAboutConditionalGuards({ parts }: LoadedSite): void {
  const script = parts.appInputs.find((path) => READS_ENVIRONMENT.test(readText(path)))
  if (!script) return
  print(
    yellow(
      `${displayPath(script)} reads environment variables. If it adds a guard only under some of them, this build cannot see that guard, and files may bypass it. Add the guard always, and test the variable inside it.`,
    ),
  )
}

/** Names the first few paths, without their leading slashes, and counts the rest. */
function formatPaths(paths: string[]): string {
  const names = paths.slice(0, MAX_PRINTED_PATHS).map((path) => path.slice(1))
  const remaining = paths.length - names.length
  return names.join(', ') + (remaining > 0 ? `, and ${remaining.toLocaleString('en')} more` : '')
}

function formatSize(bytes: number): string {
  if (bytes < 1e3) return formatCount(bytes, 'byte')
  if (bytes < 1e6) return `${(bytes / 1e3).toFixed(1)} kB`
  if (bytes < 1e9) return `${(bytes / 1e6).toFixed(1)} MB`
  return `${(bytes / 1e9).toFixed(1)} GB`
}
