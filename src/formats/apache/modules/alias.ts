// mod_alias's `Alias` and its kin, which map URLs to another folder.
import type { Task } from '../../../http/task.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  createRuleList,
  type DirectiveParser,
  type Directives,
  originOf,
  requireServerConfig,
} from '../config/context.ts'
import { normalizePath } from '../request/paths.ts'
import type { ApacheRequest, Status } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'
import { warnIfOutsideRoot } from './core.ts'
import { appendRest, fillTarget, runFirstMatch, sourceCondition } from './path-rules.ts'

const aliasParser =
  (isPattern: boolean, isScript: boolean): DirectiveParser =>
  (args, context, directive) => {
    requireServerConfig(context)
    const [source, target = ''] = takeWords(args, 2, 2, 'Alias /docs /var/www/docs')
    if (!context.section.isServer) rejectRule('it is inside a container: move it out')
    if (!isScript) warnIfOutsideRoot(target, context, directive)
    const run = (r: ApacheRequest): undefined => {
      const path = isPattern ? fillTarget(r, target).text : appendRest(r, source, target, String)
      r.filename = normalizePath(path) ?? '/'
      if (!isPattern) r.alias = { prefix: source, directory: target }
      if (isScript) r.forcedHandler = r.site.php
    }
    context.section.aliases ??= createRuleList(context)
    context.section.aliases.add({
      origin: originOf(context, directive),
      condition: sourceCondition(source, isPattern, context),
      action: { run, describe: () => ({ kind: 'pass' }) },
    })
  }

export const ALIAS_DIRECTIVES: Directives = {
  alias: aliasParser(false, false),
  aliasmatch: aliasParser(true, false),
  scriptalias: aliasParser(false, true),
  scriptaliasmatch: aliasParser(true, true),
}

export const applyAliases = (r: ApacheRequest): Task<Status | undefined> =>
  runFirstMatch(r, ({ aliases }) => aliases)
