// mod_dir: the redirect that adds a folder's slash, `DirectoryIndex` and `FallbackResource`.
import type { Task } from '../../../http/task.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Directives } from '../config/context.ts'
import { settingOf } from '../config/section.ts'
import { ownUrl } from '../request/inserted-text.ts'
import { escapePath, folderOf, normalizePath } from '../request/paths.ts'
import { type ApacheRequest, isRedirect, type Status } from '../request/request.ts'
import { adopt, createSubrequest, MAX_RESTARTS, type RunPhases } from '../request/restart.ts'
import { splitOnce, takeChoice, takeOnOff, takeWords } from '../syntax/words.ts'
import { scriptUpstreamOf } from './mime.ts'

const DEFAULT_INDEX_NAMES = ['index.html', 'index.php', 'index.htm']
/** An index file or a fallback may lead to another folder. Apache gives up at the same depth. */
const MAX_DEPTH = 10
const INDEX_REDIRECTS = { off: 0, on: 302, temp: 302, permanent: 301, seeother: 303 }

export const DIR_DIRECTIVES: Directives = {
  directoryindex(args, { section }) {
    const names = takeWords(args, 0, Infinity, 'DirectoryIndex index.html')
    const isDisabled = args.toLowerCase() === 'disabled'
    section.indexNames = isDisabled ? [] : [...(section.indexNames ?? []), ...names]
  },
  directoryindexredirect(args, { section }) {
    section.indexRedirect = /^30[12378]$/.test(args)
      ? Number(args)
      : INDEX_REDIRECTS[takeChoice(args, 'on', 'off', 'temp', 'permanent', 'seeother')]
  },
  directoryslash(args, { section }) {
    section.addsSlash = takeOnOff(args)
  },
  fallbackresource(args, { section }) {
    const [url] = takeWords(args, 1, 1, 'FallbackResource /index.html')
    section.fallbackResource = url.toLowerCase() === 'disabled' ? '' : url
  },
}

export function* handleFolderOrFallback(
  r: ApacheRequest,
  runPhases: RunPhases,
): Task<Status | undefined> {
  if (r.entry === 'folder' && !r.uri.endsWith('/')) {
    if (settingOf(r, 'addsSlash') === false) return undefined
    traceEvent(r, () => 'The path is a folder, so it gets a final slash')
    return { status: 301, location: urlWithQuery(r, `${r.uri}/`) }
  }
  if (r.rewrittenTo !== undefined) return undefined
  // A folder has no fallback of its own, but the lookup of its missing index file may find one.
  if (r.entry === 'folder') {
    const names = settingOf(r, 'indexNames') ?? DEFAULT_INDEX_NAMES
    return yield* tryNames(r, names, 'index file', runPhases)
  }
  const fallback = r.entry === 'missing' && settingOf(r, 'fallbackResource')
  // A request for a missing script has a handler, and Apache leaves such a request alone.
  if (!fallback || r.proxy || scriptUpstreamOf(r)?.destination) return undefined
  return yield* tryNames(r, [fallback], 'fallback', runPhases)
}

const urlWithQuery = (r: ApacheRequest, path: string): string =>
  ownUrl(r, escapePath(path)) + (r.query === undefined ? '' : `?${r.query}`)

/** Looks each name up as a URL of its own, with all its rules, and goes on with the first file. */
function* tryNames(
  r: ApacheRequest,
  names: string[],
  purpose: 'index file' | 'fallback',
  runPhases: RunPhases,
): Task<Status | undefined> {
  // Apache makes no more lookups for a request that has used up its restarts.
  if (r.depth >= MAX_DEPTH || r.restarts >= MAX_RESTARTS) return { status: 500 }
  const isIndex = purpose === 'index file'
  let refusal: Status | undefined
  let unpublishedScript: ApacheRequest | undefined
  for (const name of names) {
    const [path, query] = splitOnce(name, '?')
    const uri = normalizePath(path.startsWith('/') ? path : folderOf(r.uri) + path) ?? '/'
    const lookup = createSubrequest(r, uri)
    lookup.query = query ?? r.query
    traceEvent(r, () => `Trying ${bytesToText(uri)} as the ${purpose}`)
    const status = yield* runPhases(lookup)
    if (status) {
      if (status.status === 500) return status
      if (isRedirect(status.status)) return { status: status.status, location: status.location }
      if (status.status !== 404) refusal = status
    } else if (lookup.entry === 'file' || lookup.entry === 'route' || lookup.proxy) {
      const redirect = isIndex && settingOf(r, 'indexRedirect')
      if (redirect) return { status: redirect, location: urlWithQuery(lookup, lookup.uri) }
      adopt(r, lookup)
      if (!isIndex) r.standsIn = 'fallback'
      return undefined
    } else if (scriptUpstreamOf(lookup)?.destination) unpublishedScript ??= lookup
  }
  // A site need not publish its scripts. One is taken to exist in the root, or if the config names it.
  // Files that include the site's scripts leave no need to guess at a folder's index file.
  const isKnownMissing = isIndex && r.files?.hasScripts
  const isExpected = r.uri === '/' || (names !== DEFAULT_INDEX_NAMES && !isKnownMissing)
  if (!refusal && unpublishedScript && isExpected) adopt(r, unpublishedScript)
  return refusal
}
