// `root` and `alias`, which turn a URL's path into a path on nginx's disk. The site's files stand for
// one folder of that disk, so only a disk path inside that folder can exist.
import type { Task } from '../../../http/task.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type Entry, lookUp } from '../../web-server/site-files.ts'
import type { Block } from '../config/block.ts'
import { ALSO_IN_IF, type DirectiveTypes, type Loader } from '../config/loader.ts'
import type { Root } from '../config/settings.ts'
import { isRegex } from '../locations/load.ts'
import { climbs, type NginxScope, throwClimbing } from '../scope.ts'
import { fill, isLiteral, literalStart, type Template } from '../variables/template.ts'

/** The folder against which nginx resolves a relative `root`. */
const PREFIX = '/etc/nginx'

export const DEFAULT_ROOT: Root = { path: [`${PREFIX}/html`] }

export const ROOT_DIRECTIVES: DirectiveTypes = {
  root: {
    within: ALSO_IN_IF,
    load(directive, { settings }, loader) {
      const folder = (directive.args[0] as string).replace(/(?<=.)\/$/, '')
      settings.root = { directive, path: parsePath(folder, loader) }
    },
  },
  alias: {
    within: ['location'],
    load(directive, { settings, match }, loader) {
      if (match?.modifier === '@') rejectRule('a named location has no path to replace: use root')
      const replaces = isRegex(match) ? 'all' : { prefix: match?.text ?? '' }
      settings.root = { directive, path: parsePath(directive.args[0] as string, loader), replaces }
    },
  },
}

/** Resolves the config's own `..` segments, so that any that appear later come from a request. */
function parsePath(word: string, { variables }: Loader): Template {
  if (/\$\{?(?:document_root|realpath_root|request_filename)\b/i.test(word)) {
    rejectRule('that variable depends on this very directive: write the folder out')
  }
  const kept: string[] = []
  for (const segment of (/^[/$]/.test(word) ? word : `${PREFIX}/${word}`).split('/')) {
    if (segment === '..' && kept.length > 1) kept.pop()
    else if (segment !== '.' && segment !== '..') kept.push(segment)
  }
  return variables.parse(kept.join('/'))
}

/** The scopes whose root is being filled in. A `map` can make a root depend on itself. */
const filling = /* @__PURE__ */ new WeakSet<NginxScope>()

export function documentRoot(scope: NginxScope): string {
  const { path } = scope.block.settings.root
  if (isLiteral(path)) return literalStart(path)
  if (filling.has(scope)) return ''
  filling.add(scope)
  try {
    return fill(path, scope)
  } finally {
    filling.delete(scope)
  }
}

/** Returns the disk path for the current URL, or undefined if there can be no file for it. */
export function diskPathOf(scope: NginxScope): string | undefined {
  const { uri, addsUriToAlias } = scope
  const { replaces } = scope.block.settings.root
  if (replaces === 'all') return underRoot(scope, addsUriToAlias ? uri : '')
  return underRoot(scope, uri.slice(replaces?.prefix.length ?? 0))
}

/**
 * Appends text to the current root or alias. With `alias /srv/app`, nginx would read `-old/a` from the
 * folder `/srv/app-old`. Nothing outside the folder is served here, so that gives undefined.
 */
export function underRoot(scope: NginxScope, rest: string): string | undefined {
  const root = documentRoot(scope)
  const namesFile = scope.block.settings.root.replaces === 'all'
  const isInside = namesFile || rest === '' || root.endsWith('/') || rest.startsWith('/')
  return isInside ? root + rest : undefined
}

/** Returns a disk path as a path among the site's files, or undefined if it lies outside them. */
export function sitePathOf({ siteRoot }: NginxScope, diskPath: string): string | undefined {
  if (climbs(diskPath)) throwClimbing()
  const path = /\/[/.]/.test(diskPath)
    ? mergeSlashes(diskPath.replace(/\/\.(?=\/)/g, ''))
    : diskPath
  if (path === siteRoot) return '/'
  return path.startsWith(`${siteRoot}/`) ? path.slice(siteRoot.length) : undefined
}

export function* lookUpOnDisk(scope: NginxScope, diskPath: string | undefined): Task<Entry> {
  const path = diskPath && sitePathOf(scope, diskPath)
  return path ? yield* lookUp(scope, path) : 'missing'
}

/** Returns the fixed folder at the start of a root, without a final slash. */
export function folderOf({ path }: Root): string {
  const start = mergeSlashes(literalStart(path))
  return start.replace(isLiteral(path) ? /\/$/ : /\/[^/]*$/, '')
}

/** Returns the folder from which a server takes its pages: the root of `location /`, or its own. */
export function siteRootOf(server: Block): string {
  const locations = [...(server.locations?.prefixes.values() ?? [])]
  const blocks = [server.locations?.prefixes.get('/'), server, ...locations]
  const root = blocks.map((block) => block?.settings.root).find((candidate) => candidate?.directive)
  return folderOf(root ?? DEFAULT_ROOT)
}

/**
 * Whether two servers have one site, and so share the app's routes. An unrelated server must not offer
 * a way around the other's access rules. Servers that set no root are related only by a common name.
 */
export function isSameSite(server: Block, other: Block): boolean {
  const root = siteRootOf(server)
  if (root !== siteRootOf(other)) return false
  if (server === other || root !== folderOf(DEFAULT_ROOT)) return true
  return (server.names ?? ['']).some((name) => (other.names ?? ['']).includes(name))
}
