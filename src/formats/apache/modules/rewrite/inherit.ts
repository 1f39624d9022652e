// Decides which RewriteRules apply. The innermost section with any directive of mod_rewrite discards
// the rules of the outer sections, unless `RewriteOptions` says that it inherits them.
import type { RuleList } from '../../config/rule-list.ts'
import type { Section } from '../../config/section.ts'
import type { RewriteSettings } from '../../config/settings.ts'

/** Inherited rules run as if they stood in the innermost section, with its prefix and its base. */
export interface MergedRules extends Pick<RewriteSettings, 'prefix' | 'folder'> {
  lists: RuleList[]
  base: string | undefined
  allowsNoSlash: boolean
}

/** Returns undefined if there are no rules, or the engine is off. */
export function mergeRules(
  sections: readonly Section[],
  of: 'server' | 'folders',
): MergedRules | undefined {
  let isOn = false
  let options: Set<string> | undefined
  let innermost: RewriteSettings | undefined
  let base: string | undefined
  let lists: RuleList[] = []
  for (const { rewrite, isServer } of sections) {
    // A virtual host does not get the main server's rules just by having none of its own.
    if (!rewrite && of === 'folders') continue
    const outer =
      options?.has('ignoreinherit') || rewrite?.options?.has('ignoreinherit') ? undefined : options
    options = rewrite?.options ?? options
    isOn = rewrite?.isOn ?? isOn
    base = rewrite?.base ?? (options?.has('mergebase') ? base : undefined)
    innermost = rewrite
    const own = rewrite?.rules && (of === 'server' || !isServer) ? [rewrite.rules] : []
    if (options?.has('inherit') || outer?.has('inheritdown')) lists = [...own, ...lists]
    else if (options?.has('inheritbefore') || outer?.has('inheritdownbefore'))
      lists = [...lists, ...own]
    else lists = own
  }
  if (!isOn || lists.length === 0) return undefined
  const allowsNoSlash = options?.has('allownoslash') ?? false
  return { lists, prefix: innermost?.prefix, folder: innermost?.folder, base, allowsNoSlash }
}
