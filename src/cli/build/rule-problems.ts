// Decides how serious each problem with a site's rules is for a build. A rule that does not load is
// fatal if it controls access (access-rules.ts), a warning if the platform ignores it too
// (ignored-rules.ts), and otherwise an error that the user may accept.
import { findForms } from '../check/forms.ts'
import { findPlatformCode } from '../check/platform-code.ts'
import { findDroppedRules } from '../check/platform-limits.ts'
import { findProblems } from '../check/problems.ts'
import { findUpstreamProblems, listMissingUpstreams } from '../check/upstreams.ts'
import type { Listing, LoadedSite, Problem, RuleSource } from '../site/types.ts'
import {
  deniesRequests,
  type ParsedRuleFile,
  parseRuleFile,
  usesPlatformGuard,
} from './access-rules.ts'
import { isIgnoredByPlatform } from './ignored-rules.ts'

interface ClassifiedProblems {
  /** Problems that the user should know about, but that do not stop the build. */
  warnings: Problem[]
  /** Problems that stop the build until the user accepts them with `--accept`. */
  acceptable: Problem[]
  /** Problems that always stop the build. */
  fatal: Problem[]
}

/**
 * Classifies the invalid rules, the rules that the platform drops, and the code that will not run.
 */
export function classifyRuleProblems(site: LoadedSite, listing: Listing): ClassifiedProblems {
  const { fatal, acceptable, warnings } = classifyInvalidRules(site)

  const invalidLines = new Set(site.invalidRules.map(({ file, line }) => `${file}:${line}`))
  for (const problem of findDroppedRules(site.layout)) {
    if (!invalidLines.has(`${problem.file}:${problem.line}`)) warnings.push(problem)
  }
  for (const { problem, needsAccepting } of findPlatformCode(site, listing)) {
    if (needsAccepting) acceptable.push(problem)
    else warnings.push(problem)
  }
  warnings.push(...findForms(site, listing), ...findUpstreamWarnings(site))
  return { fatal, acceptable, warnings }
}

/** These are the findings of `check`, so that accepting one there also silences it here. */
function findUpstreamWarnings(site: LoadedSite): Problem[] {
  const { target = 'workers' } = site.layout.settings
  const ofRules = listMissingUpstreams(site).length > 0 ? findProblems(site) : []
  return [
    ...ofRules.filter(({ kind, rule }) => kind === 'missing-upstream' && rule !== undefined),
    ...findUpstreamProblems(site, target === 'workers'),
  ]
}

function classifyInvalidRules({ layout, parts }: LoadedSite): ClassifiedProblems {
  const problems: ClassifiedProblems = { warnings: [], acceptable: [], fatal: [] }
  const parsedFiles = new Map<RuleSource, ParsedRuleFile>()
  for (const rule of parts.rules.flatMap(({ invalid }) => invalid)) {
    const { source, problem } = rule
    const file = parsedFiles.get(source) ?? parseRuleFile(source)
    parsedFiles.set(source, file)

    const isIgnored = isIgnoredByPlatform(rule, layout.platform, file)
    // A 403 rule that the platform ignores never kept anyone out. A guard feature is always fatal.
    if (usesPlatformGuard(rule, file) || (!isIgnored && deniesRequests(rule, file))) {
      problems.fatal.push({
        ...problem,
        message: `${problem.message}. It controls access, so it cannot be skipped or accepted`,
        mend: `${problem.mend}. You can also write a guard in your app, and then remove this rule`,
      })
    } else if (isIgnored) {
      const message = `${problem.message}. The platform ignores it too, so it is skipped`
      problems.warnings.push({ ...problem, message })
    } else {
      problems.acceptable.push(problem)
    }
  }
  return problems
}
