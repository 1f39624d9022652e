// Sample requests have made-up segments, and a reader would take `/docs/qq7` for a page of their
// site. This file shows such a segment as a placeholder: `/docs/<any>`.
import type { DetailedFinding } from './finding.ts'
import type { AppModel } from './site.ts'

const PLACEHOLDER = '<any>'

// What samples.ts and ../regex-samples.ts make up. Their first choices cannot be taken for real
// text, and count anywhere. The later ones count only as whole segments.
const MADE_UP =
  /qq7|qqq(?:\/qqq)*|(?<=\/)(?:q{1,2}|Z(?:\/7|\/Z)?|7-7(?:\/x\.x)?|x_x\.x|1234567|B~|1\/2\/3\/4\/5)(?=[/?#,\s]|$)/g

/** Replaces the made-up text in findings, and keeps each original message as `storedMessage`. */
export function withPlaceholders(findings: DetailedFinding[], site: AppModel): DetailedFinding[] {
  if (findings.length === 0) return findings
  // A site may really have a page `/Z`, so text that the site itself uses is left alone.
  const realTexts = [
    ...site.rules.map(({ label }) => label),
    ...site.table.routes.map(({ pattern }) => pattern),
    ...site.filePaths,
  ]
  const real = new Set(realTexts.join('\n').match(MADE_UP))
  const replace = (text: string): string =>
    text.replace(MADE_UP, (match) => (real.has(match) ? match : PLACEHOLDER))

  return findings.map(({ message, mend, cause, ...details }) => ({
    ...details,
    message: replace(message),
    storedMessage: message,
    mend: replace(mend),
    cause: cause?.detail ? { ...cause, detail: replace(cause.detail) } : cause,
  }))
}
