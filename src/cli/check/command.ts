// `preroute check [PATH]`: reports what is wrong with a site. problems.ts collects the findings,
// accepted.ts removes those that the user has accepted, groups.ts joins those with one cause, and
// print.ts prints them. skipped.ts says what was not checked. Most of the analysis itself is in
// src/inspect/check.
import { goOffline, redirectLogs } from '../offline.ts'
import type { Flags } from '../options.ts'
import { displayPath } from '../paths.ts'
import { openSite } from '../site/index.ts'
import type { Problem, Site } from '../site/types.ts'
import { asSentence, splitSummary } from '../site/unread.ts'
import { dim, formatCount, green, print, printJson, printNote, red, yellow } from '../terminal.ts'
import { acceptedPath, replaceAccepted, withoutAccepted } from './accepted.ts'
import { findForms } from './forms.ts'
import { causeOf, type Group, groupByCause } from './groups.ts'
import {
  formatLocation,
  printGroup,
  printLeftBehind,
  toJsonFinding,
  withAnnotations,
} from './print.ts'
import { inspectSite } from './problems.ts'
import { describeSkipped } from './skipped.ts'

/** Returns the exit status: 1 if there are findings that have not been accepted, and otherwise 0. */
export async function runCheck(flags: Flags, path = '.'): Promise<number> {
  goOffline()
  redirectLogs()
  const site = await openSite(path, flags)
  const inspection = inspectSite(site)
  const { problems } = inspection
  if (flags.accept) replaceAccepted(problems, site)
  const { fresh, stale } = withoutAccepted(problems, site)
  const groups = groupByCause(fresh)
  const leftBehind = withoutAccepted([...inspection.leftBehind, ...findForms(site)], site).fresh
  const summary = splitSummary(site)
  const skipped = describeSkipped(site, inspection)
  const notes = [...summary.notes, ...describeStaleEntries(stale)]

  if (flags.json) {
    const moveNotes = leftBehind.map(
      (problem) => `${formatLocation(problem)}: will not move: ${problem.message}`,
    )
    for (const line of [...summary.found, ...moveNotes, ...notes, ...skipped]) printNote(dim(line))
    printJson(toJson(fresh, groups))
  } else {
    withAnnotations(fresh, () => {
      for (const line of summary.found) print(dim(line))
      print()
      groups.forEach(printGroup)
      groupByCause(leftBehind).forEach(printLeftBehind)
      for (const note of notes) print(dim(asSentence(note)))
      for (const note of skipped) print(yellow(asSentence(note)))
      printTotals(site, groups, {
        accepted: problems.length - fresh.length,
        leftBehind: leftBehind.length,
        skipped: skipped.length,
      })
    })
  }
  return fresh.length > 0 ? 1 : 0
}

/** Gives an entry for each problem. Those that share a cause have the same `group`. */
function toJson(problems: Problem[], groups: Group[]): object[] {
  const causes = new Map<Problem, string>()
  for (const group of groups.filter(({ length }) => length > 1)) {
    const { message } = causeOf(group)
    for (const problem of group) causes.set(problem, message)
  }
  return problems.map((problem) => ({ ...toJsonFinding(problem), group: causes.get(problem) }))
}

function describeStaleEntries(count: number): string[] {
  if (count === 0) return []
  const subject = formatCount(count, 'accepted finding is', 'accepted findings are')
  return [`${subject} gone. Run preroute check --accept to forget ${count === 1 ? 'it' : 'them'}`]
}

function printTotals(
  site: Site,
  groups: Group[],
  { accepted, leftBehind, skipped }: Record<'accepted' | 'leftBehind' | 'skipped', number>,
): void {
  const places = groups.flat().length
  const allClear = leftBehind + skipped === 0 ? green : yellow
  print(
    places > 0 ? red(formatCount(groups.length, 'finding')) : allClear('No findings'),
    places > groups.length && ` in ${formatCount(places, 'place')}`,
    accepted > 0 &&
      `, and ${accepted.toLocaleString('en')} accepted in ${displayPath(acceptedPath(site))}`,
    leftBehind > 0 && `. ${formatCount(leftBehind, 'part')} of the site will not move`,
    skipped > 0 && '. Not everything could be checked: see above',
  )
}
