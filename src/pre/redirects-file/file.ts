import type { Rule } from '../../rules/rule.ts'
import { type InvalidLine, linesOf, readLines } from '../shared/rule-file.ts'
import type { RuleFile } from '../shared/rule-text.ts'
import { fieldsOf } from './line.ts'
import { ruleOf } from './rule.ts'
import type { Settings } from './settings.ts'

export const NAME = '_redirects'

export function rulesOfFile(
  file: RuleFile,
  settings: Settings,
  onInvalid: ((line: InvalidLine) => unknown) | undefined,
): Rule[] {
  const rules: Rule[] = []
  const lines = linesOf(file, NAME, /(?:^|\s)#.*/s)
  readLines(lines, { name: NAME, maxLength: 4096, onInvalid }, ({ line, text }) => {
    rules.push(ruleOf(fieldsOf(text, settings.dialect), { file: NAME, line, text }, settings))
  })
  return rules
}
