// This folder is nginx's content phase for a location without a proxy. This file responds with a
// route, a file, a folder's index or an error. try-files.ts may have changed the path before that,
// disk-paths.ts maps it to the site's files, and listing.ts lists a folder.
import { type Task, wait } from '../../../http/task.ts'
import type { Next } from '../../../router/types.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { handOver } from '../../web-server/hand-over.ts'
import { hasRoute, isPhpFile, lookUp } from '../../web-server/site-files.ts'
import { ownList } from '../config/block.ts'
import { type DirectiveTypes, ONE_OR_MORE, setting } from '../config/loader.ts'
import { findLocation } from '../locations/find.ts'
import { runsPhp } from '../proxy/request.ts'
import { findErrorPage } from '../response/error-page.ts'
import { escapePath, redirectTo } from '../response/redirect.ts'
import { isRoute, type NginxScope, type Outcome, redirectInternally } from '../scope.ts'
import { parseChoice, parseFlag } from '../syntax/values.ts'
import { fill, REQUEST_TEXT } from '../variables/template.ts'
import { diskPathOf, lookUpOnDisk, sitePathOf } from './disk-paths.ts'
import { listFolder } from './listing.ts'
import { sendFile } from './send-file.ts'

export const FILE_DIRECTIVES: DirectiveTypes = {
  index: {
    args: ONE_OR_MORE,
    load({ args }, block, { variables }) {
      ownList(block, 'indexes').push(...args.map((word) => variables.parse(word)))
    },
  },
  autoindex: setting('listsFolders', parseFlag),
  autoindex_format: { load: ({ args: [word = ''] }) => void parseChoice(word, 'html') },
}

export function* serveContent(scope: NginxScope, next: Next): Task<Outcome> {
  const { uri, c } = scope
  const errorStatus = scope.errorStatus || undefined
  if (isRoute(scope, uri)) {
    traceEvent(scope, () => `${bytesToText(uri)} is one of the app's routes`)
    return yield* wait(handOver(scope, next, { path: uri, errorStatus }))
  }
  if (c.method !== 'GET' && c.method !== 'HEAD' && c.method !== 'POST') return 405
  // nginx cannot apply an alias to a path that `rewrite … break` has changed.
  if (scope.block.settings.root.replaces && scope.hasLeftLocation) return 500

  const diskPath = diskPathOf(scope)
  const path = diskPath && sitePathOf(scope, diskPath)
  const entry = path && !isPhpFile(path) ? yield* lookUp(scope, path) : 'missing'
  traceEvent(scope, () => {
    const shown = bytesToText(diskPath ?? uri)
    if (path) return `${shown} is ${entry === 'missing' ? entry : `a ${entry}`}`
    return `${shown} is outside ${bytesToText(scope.siteRoot)}, which the site's files stand for`
  })

  if (uri.endsWith('/')) {
    const index = yield* findIndex(scope, diskPath, entry === 'folder')
    if (index) return redirectInternally(scope, index, scope.query)
    if (path && entry === 'folder') return listFolder(scope, path) ?? 403
  } else if (entry === 'folder') {
    const folder = `${escapePath(uri)}/${scope.query ? `?${scope.query}` : ''}`
    return redirectTo(scope, 301, folder, [`/${REQUEST_TEXT}`])
  } else if (path && entry === 'file') {
    if (c.method === 'POST') return 405
    // A route at the file's path is guarded by another location or server, and would win over the file.
    return hasRoute(scope, path) ? 404 : yield* sendFile(scope, next, path)
  }
  // nginx's own page for server errors is not among the site's files, but its status has to stay.
  if (errorStatus && uri === '/50x.html') return errorStatus
  // Unless the config has a page for it, the app's own `notFound` responds.
  const isLeftToApp =
    scope.hasRoutes && path === uri && entry === 'missing' && scope.errorStatus === undefined
  if (!isLeftToApp || c.method === 'POST' || findErrorPage(scope, 404)) return 404
  return yield* wait(handOver(scope, next, { path }))
}

/** Returns the URL path of a folder's index. A name that starts with a slash need not exist. */
function* findIndex(
  scope: NginxScope,
  folder: string | undefined,
  exists: boolean,
): Task<string | undefined> {
  let script: string | undefined
  for (const template of scope.block.settings.indexes) {
    const name = fill(template, scope)
    if (name.startsWith('/')) return name
    if (!exists) return undefined
    const isFound = (yield* lookUpOnDisk(scope, `${folder}/${name}`)) !== 'missing'
    traceEvent(scope, () => `The index ${bytesToText(name)} ${isFound ? 'exists' : 'is missing'}`)
    if (isFound) return scope.uri + name
    if (isPhpFile(`/${name}`)) script ??= scope.uri + name
  }
  // PHP source is not among the published files, so the upstream has to say whether it exists.
  const location = script && findLocation({ ...scope, uri: script }, scope.server)?.location
  return location && runsPhp(location) ? script : undefined
}
