// Recognises two pages that may well have the same name without being the same page. Such a page is
// still suggested, but a person has to look at it.
import type { ParsedPath } from './path-words.ts'

/** Any product, person or section may have a page or a file with one of these names. */
const COMMON_NAME =
  /^(?:about|contact|pricing|features|faq|overview|intro|introduction|changelog|login|search|settings|index|feed|rss|atom|sitemap|logo|icon|banner|cover|hero|image|screenshot|main|styles?)(?:\.\w+)?$/

/** Matches a folder such as `2019` or `v2`. */
const YEAR_OR_VERSION = /^v?\d/

/** Matches a folder such as `fr`. */
const LANGUAGE = /^[a-z]{2}$/

/** Takes a lost path and a page whose last segments are equal. */
export function mayBeNamesake(lost: ParsedPath, page: ParsedPath): boolean {
  const [lostFolders, pageFolders] = [lost.segments.slice(0, -1), page.segments.slice(0, -1)]
  const dropped = lostFolders.filter((folder) => !pageFolders.includes(folder))
  const added = pageFolders.filter((folder) => !lostFolders.includes(folder))
  const replacesFolder = (kind: RegExp): boolean =>
    dropped.some((folder) => kind.test(folder)) && added.some((folder) => kind.test(folder))
  if (replacesFolder(YEAR_OR_VERSION) || replacesFolder(LANGUAGE)) return true
  // `/widget/pricing` is known by its folder, so `/gadget/pricing` and `/pricing` are other pages.
  return COMMON_NAME.test(lost.name) && dropped.includes(lostFolders.at(-1) ?? '')
}
