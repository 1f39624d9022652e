import type { Link, LinkContext } from '../router/link.ts'

/**
 * The first link after this one that `skips` does not accept. Undefined before the lookup, and if
 * this one stands twice.
 */
export function linkAfter(
  { chain }: LinkContext,
  link: Link,
  skips?: (link: Link) => boolean,
): Link | undefined {
  const at = chain?.indexOf(link) ?? -1
  if (!chain || at < 0 || chain.includes(link, at + 1)) return undefined
  return chain.find((it, i) => i > at && !it.isSilent && !skips?.(it))
}
