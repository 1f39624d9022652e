import type { Link, LinkContext } from '../router/link.ts'

/** The link that this one passes on to. Undefined before the lookup, and if it stands twice. */
export function linkAfter({ chain = [] }: LinkContext, link: Link): Link | undefined {
  const at = chain.indexOf(link)
  if (at < 0 || at !== chain.lastIndexOf(link)) return undefined
  return chain.find((it, i) => i > at && !it.isSilent)
}
