// Lists what `explain` skipped, guessed or cannot know: the reasons why the deployed site may respond
// differently. Each note is a sentence without its full stop.
import { join } from 'node:path'
import { filePathOf } from '../../files/file-paths.ts'
import { bareHostOf } from '../../inspect/check/follow-redirects.ts'
import type { Explanation } from '../../inspect/explanation.ts'
import { findPlatformCode } from '../check/platform-code.ts'
import { describeSkippedCode } from '../check/skipped.ts'
import { takeUpstream } from '../offline.ts'
import { displayPath, isFile } from '../paths.ts'
import { listFunctionRoutes } from '../site/layout/function-paths.ts'
import { platformUrlPrefixes } from '../site/layout/functions.ts'
import type { LoadedSite, Site } from '../site/types.ts'
import { describeUnreadLists } from '../site/unread.ts'
import { formatCount } from '../terminal.ts'
import type { Journey } from './follow.ts'

export function collectNotes(site: Site, { hops, end }: Journey): string[] {
  const { layout, invalidRules } = site
  const last = hops.at(-1) as Explanation
  const notes = describeUnreadLists(site)
  if (invalidRules.length > 0) {
    const subject = formatCount(invalidRules.length, 'rule')
    notes.push(`${subject} did not load. Run preroute check to see why`)
  }
  if (layout) notes.push(...describeSkippedCode(site, findPlatformCode(site as LoadedSite)))
  const upstream = takeUpstream()
  if (upstream)
    notes.push(`A step fetches ${upstream}. Nothing was sent, and the step got an empty response`)
  if (hops.some(({ middleware }) => middleware.length > 0))
    notes.push('Middleware is not run here, and it may respond differently')

  if (end.kind === 'elsewhere' && /^https?:/.test(end.url))
    notes.push(
      `Nothing was sent to ${new URL(end.url).host}. If that is this site, run preroute explain with the full URL`,
    )
  if (end.kind === 'response') notes.push(...describeResponder(site, last))
  return notes
}

/** Says that a bare path was put on a host that some rules do not apply to. */
export function describeAssumedHost(url: string, ruleOrigins: string[]): string[] {
  // A default server is listed under a made-up host in the reserved domain `.invalid`.
  const others = ruleOrigins.filter(
    (origin) => bareHostOf(origin) !== bareHostOf(url) && !origin.endsWith('.invalid'),
  )
  if (others.length === 0) return []
  return [
    `The path was taken to be on ${new URL(url).host}. Some rules are for other hosts, such as ${new URL(others[0] as string).host}: give a full URL to try them`,
  ]
}

/** Whether the status only stands for what a handler, a function or an upstream would send. */
export const hasUnknownStatus = ({ upstream, route, answeredBy, reason }: Explanation): boolean =>
  upstream !== undefined ||
  (answeredBy === 'route' && route !== undefined && !reason.includes('serveFiles '))

function describeResponder(site: Site, last: Explanation): string[] {
  const { layout, functions } = site
  if (last.upstream) return [`Nothing was sent to ${last.upstream}, so its response is not known`]
  if (hasUnknownStatus(last)) {
    const responder = functions?.has(last.route ?? '') ? 'function' : 'handler'
    return [`The ${responder} is not run here, so 200 stands for whatever it responds`]
  }
  return layout && last.answeredBy !== 'step' ? describeMissingPage(site as LoadedSite, last) : []
}

/** Explains what else may be at a path for which the site has no file of its own. */
function describeMissingPage({ layout, parts }: LoadedSite, last: Explanation): string[] {
  const { platform, published, serverCode, settings } = layout
  const urls = [last.request.url, last.steps.at(-1)?.after.url ?? last.request.url]
  const paths = urls.map((url) => new URL(url).pathname)

  if (settings.path) {
    const routes = listFunctionRoutes(layout)
    const file = paths.map((path) => routes.get(path)).find(Boolean)
    if (file)
      return [`On ${platform}, the function ${displayPath(file)} responded here. It will not move`]
  }
  const isPlatformPath = (path: string): boolean =>
    platformUrlPrefixes(layout).some((prefix) => `${path}/`.startsWith(`${prefix}/`))
  if (paths.some(isPlatformPath))
    return [`On ${platform}, a function or a service of the platform may respond at this path`]
  if (!published)
    return ['No published folder was found, so every page counts as missing. Add --files DIR']

  for (const path of paths.flatMap((path) => filePathOf(path) ?? [])) {
    const reason = parts.publishing?.reasonForFile(path)
    const file = join(published, path)
    if (reason && isFile(file))
      return [`${displayPath(file)} exists, but ${reason} are not published`]
  }
  return serverCode ? [`Skipped ${serverCode}, which is not run here and may respond instead`] : []
}
