// Small helpers for a `RuleSource`, which is a rule file or one sheet of a workbook.
import { displayPath } from '../../paths.ts'
import { withSheet } from '../../workbook/index.ts'
import type { RuleSource } from '../types.ts'

/** Names a source in messages. */
export const displaySource = ({ path, sheet }: Omit<RuleSource, 'format'>): string =>
  withSheet(displayPath(path), sheet)

/** Returns the source, followed by the files of bulk redirects that it names. */
export const withBulkFiles = (source: RuleSource): RuleSource[] => [
  source,
  ...(source.bulk?.files.values() ?? []),
]

/** Lists every file that the source's rules come from. */
export const inputsOf = (source: RuleSource): string[] => [
  ...withBulkFiles(source).map(({ path }) => path),
  ...(source.imports ?? []),
]

/** Lists the paths at which a change may alter the source's rules. */
export const watchedPathsOf = (source: RuleSource): string[] => [
  ...(source.bulk?.searched ?? []),
  ...inputsOf(source),
]
