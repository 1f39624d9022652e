// Reads and writes `.preroute-accepted.json`, the findings that a site has decided to live with.
// A finding is stored by its kind, its file and its rule's text, so it survives a change of line.
//
// Users commit this file, so a later release must produce the same entries. A finding that has no
// rule is stored by its `message`, which therefore must never be reworded. Its `mend` may be. Such
// messages are marked "Stored message", and test/e2e/cli/accepted.test.js pins them.
import { join } from 'node:path'
import { fail } from '../errors.ts'
import { displayPath, isFile, writeText } from '../paths.ts'
import { parseConfigFile } from '../site/config/parse.ts'
import type { Problem, Site } from '../site/types.ts'

interface Entry {
  kind: string
  /** Relative to the folder that holds `.preroute-accepted.json`. */
  file: string
  /** The rule's text, or the message if the finding has no rule. */
  rule: string
}

/** Several rule files in one folder share the stored file, and each may be checked on its own. */
interface StoredEntries {
  /** The entries for what this run checks. */
  inScope: Entry[]
  /** The entries that this run cannot judge. They are never removed or counted as stale. */
  outOfScope: Entry[]
}

const FORMAT_VERSION = 1

export const acceptedPath = ({ root }: Site): string => join(root, '.preroute-accepted.json')

/**
 * Removes the accepted findings from `problems`, and returns the rest as `fresh`. An entry excuses
 * only one finding. `stale` counts the entries whose finding is gone.
 */
export function withoutAccepted(
  problems: Problem[],
  site: Site,
): { fresh: Problem[]; stale: number } {
  const { inScope, outOfScope } = readEntries(site)
  const unusedCounts = new Map<string, number>()
  for (const key of [...inScope, ...outOfScope].map(keyOf)) {
    unusedCounts.set(key, (unusedCounts.get(key) ?? 0) + 1)
  }
  const fresh: Problem[] = []
  for (const problem of problems) {
    const key = keyOf(toEntry(problem, site))
    const unusedCount = unusedCounts.get(key) ?? 0
    if (unusedCount > 0) unusedCounts.set(key, unusedCount - 1)
    else fresh.push(problem)
  }
  let stale = 0
  for (const key of new Set(inScope.map(keyOf))) stale += unusedCounts.get(key) ?? 0
  return { fresh, stale }
}

/** Accepts these findings instead of the earlier ones for the same files, for `check --accept`. */
export function replaceAccepted(problems: Problem[], site: Site): void {
  writeEntries(readEntries(site).outOfScope, problems, site)
}

/** Accepts these findings and keeps all earlier ones, for `build --accept`. */
export function addAccepted(problems: Problem[], site: Site): void {
  const { inScope, outOfScope } = readEntries(site)
  writeEntries([...inScope, ...outOfScope], problems, site)
}

function readEntries(site: Site): StoredEntries {
  const path = acceptedPath(site)
  if (!isFile(path)) return { inScope: [], outOfScope: [] }
  const { version, accepted } = Object(parseConfigFile(path))
  if (version > FORMAT_VERSION) {
    fail(`${displayPath(path)} was written by a newer version of preroute. Upgrade preroute`)
  }
  if (version !== FORMAT_VERSION || !Array.isArray(accepted) || !accepted.every(isEntry)) {
    fail(
      `${displayPath(path)} is not in the format that --accept writes. Remove it, and run preroute check --accept`,
    )
  }
  const checkedFiles = new Set(site.watched.map((file) => storedNameOf(file, site)))
  // `check` reports `will-not-move` only for a site that has a preroute.json.
  const hasSettingsFile = site.layout?.settings.path !== undefined
  const isInScope = ({ kind, file }: Entry): boolean =>
    kind === 'will-not-move' ? hasSettingsFile : checkedFiles.has(file)
  return {
    inScope: accepted.filter(isInScope),
    outOfScope: accepted.filter((entry) => !isInScope(entry)),
  }
}

function writeEntries(kept: Entry[], problems: Problem[], site: Site): void {
  const accepted = [...kept, ...problems.map((problem) => toEntry(problem, site))]
  const json = JSON.stringify({ version: FORMAT_VERSION, accepted }, null, 2)
  writeText(acceptedPath(site), `${json}\n`)
}

const toEntry = ({ kind, file, rule, storedMessage, message }: Problem, site: Site): Entry => ({
  kind,
  file: storedNameOf(file, site),
  rule: (rule ?? storedMessage ?? message).replace(/\s+/g, ' '),
})

/**
 * `_redirects` and `_headers` are stored without their folder. A site has only one of each, and
 * the command reads either the source in `static/`, say, or its built copy in `dist/`.
 */
const storedNameOf = (file: string, { root }: Site): string =>
  displayPath(file, root).replace(/^.*\/(?=_(?:redirects|headers)$)/, '')

const keyOf = ({ kind, file, rule }: Entry): string => JSON.stringify([kind, file, rule])

const isEntry = (value: unknown): boolean =>
  ['kind', 'file', 'rule'].every((key) => typeof Object(value)[key] === 'string')
