// This folder is mod_rewrite. This file has its directives, and run.ts runs a list of rules for a
// server or a folder. rule.ts builds one rule from flags.ts, conditions.ts and template.ts, and
// action.ts is what the rule does when it matches.
import { mergeSlashes } from '../../../../url/path.ts'
import { RuleError, rejectRule } from '../../../reading/invalid-rule.ts'
import type { Context, Directives } from '../../config/context.ts'
import { splitWords, takeOnOff, takeWords } from '../../syntax/words.ts'
import { parseCondition, type RewriteCondition } from './conditions.ts'
import { defineMap } from './maps.ts'
import { addRule, type RewriteDraft } from './rule.ts'

const OPTION =
  /^(?:inherit(?:down)?(?:before)?|ignoreinherit|allownoslash|mergebase|allowanyuri|ignorecontextinfo|legacyprefixdocroot|longurloptimization|maxredirects=\d+)$/

function settingsOf({ section, folder }: Context): RewriteDraft {
  const empty: RewriteDraft = { prefix: section.directory, folder, pending: [] }
  section.rewrite ??= empty
  return section.rewrite as RewriteDraft
}

export const REWRITE_DIRECTIVES: Directives = {
  rewriteengine(args, context) {
    settingsOf(context).isOn = takeOnOff(args)
  },
  rewritebase(args, context) {
    const [base] = takeWords(args, 1, 1, 'RewriteBase /blog/')
    if (context.section.isServer) rejectRule('only a folder has a base: move it into <Directory>')
    if (!base.startsWith('/')) rejectRule('the base is relative: start it with "/"')
    settingsOf(context).base = mergeSlashes(`${base}/`)
  },
  rewriteoptions(args, context) {
    const options = splitWords(args.toLowerCase())
    const unknown = options.find((option) => !OPTION.test(option))
    if (unknown) rejectRule(`"${unknown}" is no option: write one like Inherit`)
    const settings = settingsOf(context)
    settings.options = new Set([...(settings.options ?? []), ...options])
  },
  rewritemap: defineMap,
  rewritecond(args, context, directive) {
    const { pending } = settingsOf(context)
    // If parsing throws, the gap stays, and keeps the rule from firing without this condition.
    const index = pending.push(undefined) - 1
    pending[index] = parseCondition(args, context, directive)
  },
  rewriterule(args, context, directive) {
    const settings = settingsOf(context)
    const conditions = settings.pending.splice(0)
    try {
      if (conditions.includes(undefined))
        rejectRule('one of its conditions is invalid: correct that line')
      addRule({ args, conditions: conditions as RewriteCondition[], settings, context, directive })
    } catch (error) {
      // The rules that are chained to an invalid one must not fire on their own.
      if (error instanceof RuleError && /[[,]c(?:hain)?[,\]]/i.test(args))
        settings.isChainBroken = true
      throw error
    }
  },
}
