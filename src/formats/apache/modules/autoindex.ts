// mod_autoindex: the listing of a folder that has `Options Indexes` and no index file.
import type { Task } from '../../../http/task.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { LISTING_TYPE, listingPage, namesInFolder } from '../../web-server/listing.ts'
import type { Directives } from '../config/context.ts'
import { settingOf } from '../config/section.ts'
import { baseName, pathBelow } from '../request/paths.ts'
import { type ApacheRequest, isRedirect } from '../request/request.ts'
import { finishResponse } from '../request/response.ts'
import { createSubrequest, type RunPhases } from '../request/restart.ts'
import { splitWords, wildcardsToPattern } from '../syntax/words.ts'

export const AUTOINDEX_DIRECTIVES: Directives = {
  indexignore(args, { section }) {
    section.unlistedNames ??= []
    for (const word of splitWords(args)) {
      // Apache compares only the last segment, and gives brackets no meaning here.
      const pattern = wildcardsToPattern(baseName(word).replace(/[[\\]/g, '\\$&'))
      section.unlistedNames.push(new RegExp(`^${pattern}$`))
    }
  },
  indexignorereset(args, { section }) {
    section.resetsUnlistedNames = args.toLowerCase() === 'on'
  },
}

/**
 * Returns undefined if the request is not for a folder that may be listed. As on Apache, each name
 * is looked up with `lookUpFile`, and is left out if this client would be refused.
 */
export function* listFolder(r: ApacheRequest, lookUpFile: RunPhases): Task<Response | undefined> {
  if (r.entry !== 'folder' || r.rewrittenTo !== undefined || r.proxy || r.failure) return undefined
  // Without the final slash, nothing has looked for the index file that would hide the listing.
  const isWanted = r.uri.endsWith('/') && (r.method === 'GET' || r.method === 'HEAD')
  const folder = r.filename.replace(/\/?$/, '/')
  const sitePath = pathBelow(r.site.root, folder)
  if (!isWanted || !settingOf(r, 'listsFolders') || !r.files?.list || !sitePath) return undefined

  const unlisted = unlistedNamesOf(r)
  const shown: string[] = []
  for (const entry of namesInFolder(r.files, sitePath)) {
    const name = entry.replace(/\/$/, '')
    if (unlisted.some((pattern) => pattern.test(name))) continue
    const lookup = createSubrequest(r, r.uri + name)
    lookup.filename = folder + name
    const status = yield* lookUpFile(lookup)
    if (!status || isRedirect(status.status)) shown.push(entry)
  }
  traceEvent(r, () => 'The folder has no index file, so it is listed')
  const page = bytesToText(listingPage(r.uri, shown))
  const response = new Response(page, { headers: { 'content-type': LISTING_TYPE } })
  return finishResponse(r, response, 'handler')
}

function unlistedNamesOf({ sections }: ApacheRequest): RegExp[] {
  const lastReset = sections.map((section) => section.resetsUnlistedNames).lastIndexOf(true)
  return sections.slice(Math.max(lastReset, 0)).flatMap(({ unlistedNames }) => unlistedNames ?? [])
}
