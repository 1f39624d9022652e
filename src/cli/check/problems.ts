// Collects everything that is wrong with a site: invalid rules, rules that the platform drops, code
// that will not run after a move, and the findings of `check()` from preroute/inspect.
import { ruleName } from '../../inspect/check/actors.ts'
import type { DetailedFinding, NamedRule } from '../../inspect/check/finding.ts'
import type { Gaps } from '../../inspect/check/gaps.ts'
import { checkInDetail } from '../../inspect/check/index.ts'
import { labelOf } from '../../rules/rule.ts'
import { platformUrlPrefixes } from '../site/layout/functions.ts'
import type { Layout, LoadedSite, Problem, Site } from '../site/types.ts'
import { rewordServerAdvice } from '../site/web-server/advice.ts'
import { withSheet } from '../workbook/index.ts'
import { findPlatformCode, type PlatformCode } from './platform-code.ts'
import { findDroppedRules } from './platform-limits.ts'
import { formatLocation } from './print.ts'
import { findServerRules, findUpstreamProblems } from './upstreams.ts'

export interface Inspection {
  /** The findings, sorted by file and line. */
  problems: Problem[]
  /** What only the old platform runs, whether or not it is among the findings. */
  platformCode: PlatformCode[]
  /** The part of `platformCode` that is no finding. */
  leftBehind: Problem[]
  gaps: Gaps[]
  /** The findings that are left out, because a page or a function may disprove them. */
  uncertain: DetailedFinding[]
}

export const findProblems = (site: Site): Problem[] => inspectSite(site).problems

export function inspectSite(site: Site): Inspection {
  const { app, layout, invalidRules } = site
  const dropped = layout ? findDroppedRules(layout) : []
  const droppedLines = new Set(dropped.map(formatLocation))
  const { findings, gaps } = checkInDetail(app)
  const ruleProblems = findings
    .filter((finding) => !isUncertain(finding, site) && !isDueToClosedGuard(finding, site))
    .map((finding) => toProblem(finding, site))
    // A rule with a repeated source is both dropped and hidden, and one report is enough.
    .filter(
      (problem) => problem.kind !== 'hidden-rule' || !droppedLines.has(formatLocation(problem)),
    )

  const platformCode = layout ? findPlatformCode(site as LoadedSite) : []
  // A site without a preroute.json is still on its platform, where that code runs.
  const isFinding = ({ needsAccepting }: PlatformCode): boolean =>
    needsAccepting && layout?.settings.path !== undefined
  const codeProblems = platformCode.filter(isFinding).map(({ problem }) => problem)
  const { path, target = 'workers' } = layout?.settings ?? {}
  const isForWorkers = path !== undefined && target === 'workers'
  const upstreams = layout ? findUpstreamProblems(site as LoadedSite, isForWorkers) : []
  return {
    problems: [...invalidRules, ...dropped, ...codeProblems, ...upstreams, ...ruleProblems].sort(
      byLocation,
    ),
    platformCode,
    leftBehind: layout?.isSingleFile
      ? []
      : platformCode.filter((code) => !isFinding(code)).map(({ problem }) => problem),
    gaps,
    uncertain: findings.filter((finding) => isUncertain(finding, site)),
  }
}

const byLocation = (a: Problem, b: Problem): number =>
  withSheet(a.file, a.sheet).localeCompare(withSheet(b.file, b.sheet), 'en') ||
  (a.line ?? 0) - (b.line ?? 0)

export const knowsAllPages = ({ published, serverCode }: Layout): boolean =>
  published !== undefined && serverCode === undefined

/** A guard that does not load refuses all that it might cover. That is reported once, as invalid. */
function isDueToClosedGuard({ kind, otherRules = [] }: DetailedFinding, site: Site): boolean {
  if (kind !== 'hidden-rule' || otherRules.length > 0 || !site.layout) return false
  const invalid = findServerRules(site as LoadedSite)?.invalid ?? []
  return invalid.some(({ report }) => report.deniesAccess)
}

// Matches a test for a file in an Apache or nginx config, which is how most rewrites come to an end.
const FILE_TEST = /[\s(]!?-[fdes]\b|\btry_files\s|\bFallbackResource\s/

function testsForFiles({ sources }: Layout): boolean {
  return sources.some(({ convertedText = '', server }) => {
    const texts = Object.values({ ...server?.options.htaccess, ...server?.options.includes })
    return [convertedText, ...texts].some((text) => FILE_TEST.test(text))
  })
}

/** Whether a page or a function that the command cannot see might prove the finding wrong. */
function isUncertain(finding: DetailedFinding, { layout, functions }: Site): boolean {
  const { target, dependsOnUnknownPage = false, isHiddenByRoute } = finding
  if (!layout) return false
  // Such a route only stands in for a function, and the user cannot move it.
  if (isHiddenByRoute && functions?.size) return true
  if (finding.kind === 'rewrite-loop' && !layout.published) return testsForFiles(layout)
  if (target === undefined) return dependsOnUnknownPage
  return (
    !knowsAllPages(layout) ||
    platformUrlPrefixes(layout).some((prefix) => `${target}/`.startsWith(`${prefix}/`))
  )
}

function toProblem(finding: DetailedFinding, site: Site): Problem {
  const { kind, message, storedMessage = message, mend, origin, otherRules = [], cause } = finding
  // A standalone app loads its rule files itself, so there the step's name is the best guide.
  const inRuleFiles = site.layout ? otherRules.filter((rule) => rule.origin.file) : []
  const withFileNames = (text: string): string =>
    inRuleFiles.reduce((result, rule) => nameByFile(result, rule, site), text)
  return {
    kind,
    message: withFileNames(message),
    storedMessage,
    mend: site.layout ? rewordServerAdvice(mend) : mend,
    ...site.locate(origin),
    rule: origin?.text,
    name: origin && ruleName(labelOf({ origin })),
    cause: cause && { ...cause, message: withFileNames(cause.message) },
  }
}

/**
 * Replaces `redirectsCsv line 2 (/a,/b)` with `redirects.xlsx[Blog]:2 (/a,/b)`. A duplicate on
 * another sheet has the same name as the rule at fault, which comes first, so the last is replaced.
 */
function nameByFile(text: string, { name, origin }: NamedRule, site: Site): string {
  const index = text.lastIndexOf(name)
  if (index < 0) return text
  const location = site.locate(origin)
  const place = location.line === undefined && origin.place ? ` ${origin.place}` : ''
  const newName = `${formatLocation(location)}${place} (${origin.text.replace(/\s+/g, ' ')})`
  return text.slice(0, index) + newName + text.slice(index + name.length)
}
