// Prints problems: for a terminal, as JSON, and as annotations for GitHub Actions. On a terminal
// they look like a compiler's errors:
//
//   public/_redirects:6: dead-target: This rule redirects to /nowhere, which no file or route serves
//     | /gone /nowhere
//     fix: Correct the target, or add the page
import process from 'node:process'
import { displayPath } from '../paths.ts'
import type { FileLocation, Problem } from '../site/types.ts'
import { bold, dim, formatCount, green, type Piece, print, red, yellow } from '../terminal.ts'
import { withSheet } from '../workbook/index.ts'
import { causeOf, type Group } from './groups.ts'

const MAX_RULE_LENGTH = 200
const MAX_PRINTED_PLACES = 20

export function printProblem(problem: Problem): void {
  printGroup([problem])
}

export function printGroup(group: Group): void {
  printWithLabel(red(`${group[0].kind}: `), group)
}

export function printWarning(group: Group): void {
  printWithLabel(yellow('warning: '), group)
}

/** Prints something that will not move, but that is no finding. */
export function printLeftBehind(group: Group): void {
  printWithLabel(yellow('will not move: '), group)
}

/** Returns the fields of a problem that `--json` prints. */
export const toJsonFinding = ({ kind, message, mend, file, sheet, line }: Problem): object => ({
  kind,
  message,
  mend,
  file,
  sheet,
  line: line ?? null,
})

/** Calls `printReport`. Under GitHub Actions, it first prints an annotation for each problem. */
export function withAnnotations(problems: Problem[], printReport: () => void): void {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE } = process.env
  if (GITHUB_ACTIONS !== 'true') {
    printReport()
    return
  }
  for (const { file, line, kind, message, mend } of problems) {
    const place = `file=${escapeProperty(displayPath(file, GITHUB_WORKSPACE))}${line ? `,line=${line}` : ''}`
    print(`::error ${place},title=${kind}::${escapeMessage(`${message}.\n${mend}.`)}`)
  }
  // The report quotes rules, and GitHub would obey one that reads like `::command::`. So commands
  // are switched off until a token that no rule can guess.
  const token = crypto.randomUUID()
  print(`::stop-commands::${token}`)
  printReport()
  print(`::${token}::`)
}

// These escape the characters that have a meaning in GitHub's workflow commands.
const escapeMessage = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent)
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent)

/** Gives `_redirects:6`, or `redirects.xlsx[Blog]:6` for a row of a workbook. */
export const formatLocation = ({ file, sheet, line }: FileLocation): string =>
  withSheet(file, sheet) + (line === undefined ? '' : `:${line}`)

function printWithLabel(label: Piece, group: Group): void {
  const [first] = group
  const { message, mend } = causeOf(group)
  const count = group.length > 1 && ` (${formatCount(group.length, 'place')})`
  print(bold(`${formatLocation(first)}: `), label, message, count)
  if (group.length > 1) printPlaces(group)
  else if (first.rule) print(dim('  | '), shorten(first.rule))
  print(green('  fix: '), mend)
  print()
}

function printPlaces(group: Group): void {
  for (const problem of group.slice(0, MAX_PRINTED_PLACES)) {
    const { rule, cause } = problem
    const detail = cause?.detail && dim(`  (${cause.detail})`)
    print(dim(`  | ${formatLocation(problem)}`), rule && `  ${shorten(rule)}`, detail)
  }
  const unprinted = group.length - MAX_PRINTED_PLACES
  if (unprinted > 0) print(dim(`  | and ${unprinted.toLocaleString('en')} more: --json lists all`))
}

/** Puts a rule on one line of limited length. */
function shorten(rule: string): string {
  const text = rule.replace(/\s+/g, ' ')
  return text.length > MAX_RULE_LENGTH ? `${text.slice(0, MAX_RULE_LENGTH)}…` : text
}
