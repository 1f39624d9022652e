import { aFunction, demand } from '../../config/expectations.ts'
import { checkOptions } from '../../config/options.ts'
import type { Middleware } from '../../router/types.ts'
import { type HeaderChange, setHeaders } from '../../rules/actions/set-headers.ts'
import type { Rule } from '../../rules/rule.ts'
import { type Dialect, templateOf } from '../shared/placeholders.ts'
import { aDialect, aRuleFile, type InvalidLine, type RuleFile } from '../shared/rule-file.ts'
import { ruleStep } from '../shared/rule-step.ts'
import { SKIP_EXPECTATIONS, type SkipOptions } from '../shared/skip.ts'
import { type Block, blocksOf, NAME } from './blocks.ts'

export type { InvalidLine }

export interface HeadersFileOptions<Env = unknown> extends SkipOptions<Env> {
  /** They differ in how paths fit, and in what two rules make of one header. */
  dialect: Dialect
  /** Hears of each bad line, which is then skipped. Without it, a bad line throws. */
  onInvalid?(line: InvalidLine): void
}

/**
 * Applies every rule of a `_headers` file that fits, to whatever answers.
 * @example app.pre(headersFile('/*\n  X-Frame-Options: DENY', { dialect: 'netlify' }))
 */
export function headersFile<Env = unknown>(
  file: RuleFile,
  options: HeadersFileOptions<Env>,
): Middleware<Env> {
  demand('headersFile file', file, aRuleFile)
  demand('headersFile dialect', options?.dialect, aDialect)
  checkOptions('headersFile', options, {
    dialect: aDialect,
    onInvalid: aFunction,
    ...SKIP_EXPECTATIONS,
  })
  const { dialect, onInvalid } = options
  const blocks = blocksOf(file, dialect, onInvalid).filter(
    ({ values, removed, remarks }) => values.size + removed.length + remarks.length > 0,
  )
  const kept = dialect === 'cloudflare' ? lastOfEachPath(blocks) : blocks
  return ruleStep(
    'headersFile',
    kept.map((block) => ruleOfBlock(block, dialect)),
    options,
  )
}

/** On Cloudflare, a later block for the same path takes the place of the earlier. */
function lastOfEachPath(blocks: Block[]): Block[] {
  const byPath = new Map<string, Block>()
  for (const block of blocks) {
    const earlier = byPath.get(block.source.key)
    if (earlier) {
      const problem = `replaces the block of line ${earlier.line}, which never applies`
      block.remarks.push({ kind: 'hidden-rule', problem, mend: 'Join the two blocks' })
    }
    byPath.set(block.source.key, block)
  }
  return [...byPath.values()]
}

function ruleOfBlock(
  { line, text, source, values, removed, remarks }: Block,
  dialect: Dialect,
): Rule {
  const joins = dialect === 'cloudflare'
  const changes: HeaderChange[] = removed.map((name) => ({ name, value: undefined }))
  for (const [name, list] of values) {
    // Cookies cannot be joined, since their dates have commas.
    for (const value of name === 'set-cookie' ? list : [list.join(', ')]) {
      changes.push({ name, value: templateOf(value, source.names), joins })
    }
  }
  const origin = { file: NAME, line, text }
  return {
    origin,
    condition: source.condition,
    action: setHeaders(changes),
    continues: true,
    remarks,
  }
}
