// Writes a list that `redirectsCsv` reads. Every cell starts with a slash, a status or a word of
// ours, so a spreadsheet takes none for a formula.
import { formatSource, type RuleWriter } from './redirect.ts'

/** Where a semicolon separates columns, a spreadsheet would start a formula in mid-cell. */
const FORMULA_AFTER_SEMICOLON = /;[=+@-]/

export const CSV: RuleWriter = {
  fileName: /\.csv$/,
  example: 'redirects.csv',
  howToEnable: 'change its Enabled cell to yes',
  formatRule(redirect) {
    const { to, isFolder, status, sure, reason } = redirect
    const source = formatSource(redirect)
    const hasWildcard = /\*/.test(source) || /\*|\$\d|:splat/.test(to)
    if (hasWildcard || FORMULA_AFTER_SEMICOLON.test(`${source} ${to}`)) return undefined
    const splat = isFolder ? '*' : ''
    const note = `${sure ? 'Sure' : 'Unsure'}: ${reason.replaceAll(';', '%3B')}`
    return [source + splat, to + splat, `${status}`, sure ? 'yes' : 'no', note]
      .map(quoteCell)
      .join(',')
  },
  formatFile: (rows) => `${['Old URL,New URL,Status,Enabled,Reason', ...rows].join('\n')}\n`,
}

const quoteCell = (text: string): string =>
  /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
