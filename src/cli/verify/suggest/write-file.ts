// Writes the file for `--suggest FILE`. It never replaces a file, which may hold the site's rules.
import { lstatSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fail } from '../../errors.ts'
import { displayPath, isFolder, runFileOperation } from '../../paths.ts'
import { formatCount } from '../../terminal.ts'
import type { SitePages } from '../site-pages.ts'
import { ExistingRules } from './existing-rules.ts'
import { joinFolderRules } from './folder-rules.ts'
import { findWriter } from './formats/index.ts'
import { formatSource, type Redirect } from './formats/redirect.ts'
import type { LostUrl } from './index.ts'

const MAX_NAMED_PATHS = 3

/** Stops the command before its long run if the file could not be written afterwards. */
export function checkSuggestionFile(path: string, report: string | undefined): void {
  const { example } = findWriter(path)
  if (report && resolve(report) === resolve(path)) fail('--suggest and --html need different files')
  if (!isFolder(dirname(path))) fail(`--suggest ${path}: there is no folder ${dirname(path)}`)
  if (lstatSync(path, { throwIfNoEntry: false })) {
    fail(
      `--suggest ${path}: that file exists, and is never overwritten. Give a new name, such as suggested.${example.replace(/^\./, '')}`,
    )
  }
}

/** Writes the file if there is anything to write. Returns the lines that tell the user about it. */
export async function writeSuggestions(
  path: string,
  allLost: LostUrl[],
  pages: SitePages,
): Promise<string[]> {
  const writer = findWriter(path)
  const { platform, sources } = pages.site.layout
  const format = (redirect: Redirect): string | undefined => writer.formatRule(redirect, platform)
  const canWrite = (redirect: Redirect): boolean => format(redirect) !== undefined
  const lostPaths = allLost.flatMap(({ first, last }) => [first.path, last.path])
  const existingRules = new ExistingRules(pages)
  const found = allLost.flatMap(({ redirects }) => redirects)
  const shortcuts: Redirect[] = []
  const chains = new Map<string, Redirect>()
  for (const redirect of sortUnique(found)) {
    const onChain = (rule: string): void => void chains.set(rule, redirect)
    for (const shortcut of await existingRules.findShortcuts(redirect, onChain))
      shortcuts.push(shortcut)
  }
  const options = { lostPaths, pages, existingRules, canWrite }
  const joined = await joinFolderRules(sortUnique([...found, ...shortcuts]), options)
  const redirects = writer.ignoresFinalSlash?.(platform) ? withoutSlashTwins(joined) : joined
  const writable = redirects.filter(canWrite)
  const written = writable.filter(
    (rule) => !existingRules.hasSwitchedOff(rule, format(rule) as string),
  )
  const omitted = redirects.filter((redirect) => !canWrite(redirect)).map(formatSource)
  const lines: string[] = []
  if (written.length === 0) {
    lines.push(`${displayPath(path)} was not written, because there is no redirect to write`)
  } else {
    const text = writer.formatFile(written.flatMap((redirect) => format(redirect) ?? []))
    runFileOperation('write', path, () => writeFileSync(path, text, { flag: 'wx' }))
    const unsureCount = written.filter(({ sure }) => !sure).length
    const placement = sources.length > 0 ? ", to go above the site's other rules" : ''
    lines.push(`Wrote ${formatCount(written.length, 'rule')} to ${displayPath(path)}${placement}`)
    if (unsureCount > 0) {
      lines.push(
        `${formatCount(unsureCount, 'rule is', 'rules are')} unsure and switched off. To use one, ${writer.howToEnable}`,
      )
    }
  }
  if (written.length < writable.length) {
    lines.push(
      `Left out ${formatCount(writable.length - written.length, 'unsure rule')} that the site already has, switched off. To use one, ${writer.howToEnable}`,
    )
  }
  for (const [rule, { from, to }] of chains) {
    lines.push(
      `The site's rule for ${rule} can lead to ${from}, so the redirect from there to ${to} would make a chain. Change the target of that rule`,
    )
  }
  if (omitted.length > 0) {
    const names = omitted.slice(0, MAX_NAMED_PATHS).join(', ')
    lines.push(
      `Left out ${formatCount(omitted.length, 'redirect')} that this format cannot express, such as ${names}`,
    )
  }
  return lines
}

/** Lists each rule once, by path. A rule with more query pairs comes first, or it would never fire. */
function sortUnique(redirects: Redirect[]): Redirect[] {
  const bySource = new Map<string, Redirect>()
  for (const redirect of redirects) {
    const source = formatSource(redirect)
    if (!bySource.get(source)?.sure) bySource.set(source, redirect)
  }
  return [...bySource.values()].sort((a, b) =>
    a.from === b.from ? b.query.length - a.query.length : a.from < b.from ? -1 : 1,
  )
}

/** Leaves out the rule for `/a/` if there is one for `/a`, which `check` would report as hiding it. */
function withoutSlashTwins(redirects: Redirect[]): Redirect[] {
  const isPlain = ({ isFolder, query }: Redirect): boolean => !isFolder && query.length === 0
  const twins = new Set(redirects.filter(isPlain).map(({ from, sure }) => `${sure} ${from}/`))
  return redirects.filter((rule) => !(isPlain(rule) && twins.has(`${rule.sure} ${rule.from}`)))
}
