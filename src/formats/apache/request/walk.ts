// Finds the file that a URL leads to, and the sections that apply to it. Apache calls this walking.
// The order of the sections is: the server, `<Directory>` and `.htaccess` from the top down,
// `<DirectoryMatch>`, `<Files>`, `<Location>`, and `<If>`.
import { type Task, wait } from '../../../http/task.ts'
import { type Entry, lookUp } from '../../web-server/site-files.ts'
import { type Matched, type Section, type Server, settingOf } from '../config/section.ts'
import { isRoute } from './app-routes.ts'
import { baseName, normalizePath, pathBelow } from './paths.ts'
import { type ApacheRequest, serverSections } from './request.ts'

/** Tells what is at a disk path. Nothing exists outside the site's root, apart from its parents. */
export function* entryAt(r: ApacheRequest, diskPath: string): Task<Entry | 'route'> {
  const filename = normalizePath(diskPath) ?? ''
  if (isRoute(r, filename)) return 'route'
  return yield* storedEntryAt(r, filename)
}

function* storedEntryAt(r: ApacheRequest, filename: string): Task<Entry> {
  const { root, knownFolders } = r.site
  const folder = filename.endsWith('/') ? filename.slice(0, -1) : filename
  if (knownFolders.has(folder) || (filename && pathBelow(folder, root))) return 'folder'
  const path = pathBelow(root, filename)
  return path === undefined ? 'missing' : yield* lookUp(r, path)
}

/** Cuts `r.filename` after its first segment that is no folder. The rest becomes `r.pathInfo`. */
export function* locateFile(r: ApacheRequest): Task<void> {
  const whole = r.filename
  r.entry = yield* entryAt(r, whole)
  if (r.entry !== 'missing' || pathBelow(r.site.root, whole) === undefined) return
  // A source without `isFolder` cannot tell, so a name without a dot is taken for a folder.
  const knowsFolders = r.files?.isFolder !== undefined
  let end = whole.indexOf('/', r.site.root.length + 1)
  for (; end > 0; end = whole.indexOf('/', end + 1)) {
    const filename = whole.slice(0, end)
    if (!knowsFolders && end < whole.length - 1 && !baseName(filename).includes('.')) continue
    const entry = yield* storedEntryAt(r, filename)
    if (entry === 'folder') continue
    Object.assign(r, { entry, filename, pathInfo: whole.slice(end) })
    return
  }
}

/** Finds the sections that are known from the URL alone, for the server's own rules. */
export function* findLocationSections(r: ApacheRequest): Task<void> {
  for (const { locations } of serversOf(r)) addMatching(r, locations, r.uri)
  yield* addIfSections(r, r.sections.slice())
}

export function* findSections(r: ApacheRequest): Task<void> {
  const servers = serversOf(r)
  r.sections = serverSections(r)
  if (r.proxy) {
    for (const { proxies } of servers) addMatching(r, proxies, r.proxy.url)
  } else {
    addFolderSections(r, servers)
    for (const { regexDirectories } of servers) addMatching(r, regexDirectories, r.filename)
    const name = baseName(r.filename)
    for (const { files } of r.sections.slice()) if (files) addMatching(r, files, name)
  }
  for (const { locations } of servers) addMatching(r, locations, r.uri)
  if (settingOf(r, 'ifChains')) yield* addIfSections(r, r.sections.slice())
}

const serversOf = ({ site, server }: ApacheRequest): Server[] =>
  server === site.main ? [server] : [site.main, server]

function addMatching(r: ApacheRequest, candidates: readonly Matched[], text: string): void {
  for (const { matches, section } of candidates) if (matches(text)) r.sections.push(section)
}

/** No disk holds a longer path, and the bound keeps the walk's time linear. */
const MAX_FOLDER_LENGTH = 4096

function addFolderSections(r: ApacheRequest, servers: Server[]): void {
  // A route at `/admin` is covered by the rules for the folder `/admin/`, as a folder there would be.
  const mayBeFolder = r.entry === 'folder' || r.entry === 'route'
  const path = mayBeFolder && !r.filename.endsWith('/') ? `${r.filename}/` : r.filename
  const { htaccess, hasServerConfig, root } = r.site
  let end = hasServerConfig ? 0 : root.length
  for (; end >= 0 && end < MAX_FOLDER_LENGTH; end = path.indexOf('/', end + 1)) {
    const folder = path.slice(0, end + 1)
    for (const { directories, wildcardDirectories } of hasServerConfig ? servers : []) {
      r.sections.push(...(directories.get(folder) ?? []))
      addMatching(r, wildcardDirectories, folder)
    }
    const file = htaccess.get(folder)
    if (file && settingOf(r, 'allowsOverride') !== false) r.sections.push(file)
  }
}

/** Adds the first true branch of each `<If>` chain, and then the branches inside that one. */
function* addIfSections(r: ApacheRequest, outer: readonly Section[]): Task<void> {
  for (const chain of outer.flatMap(({ ifChains }) => ifChains ?? [])) {
    for (const { condition, section } of chain) {
      if (condition && !(yield* wait(condition.test(r)))) continue
      r.sections.push(section)
      // Apache has passed the `<Files>` sections by now, but one inside `<If>` may hold an access rule.
      const start = r.sections.length - 1
      addMatching(r, section.files ?? [], baseName(r.filename))
      yield* addIfSections(r, r.sections.slice(start))
      break
    }
  }
}
