// Tells a config what is at a path, as `-f` and `try_files` ask. Paths here are byte strings that
// start at the site's root, such as `/docs/a.html`.
import { findFile, isFolder } from '../../files/find.ts'
import type { Files } from '../../files/types.ts'
import { type Task, wait } from '../../http/task.ts'
import type { RouteView } from '../../router/layer.ts'
import { specificRouteExists } from '../../rules/conditions/exists.ts'
import type { PassScope } from '../../rules/passes/scope.ts'
import { ANY_METHOD } from '../../tree/tree.ts'
import { bytesToText, decodeToBytes, escapeBytes, textToBytes } from '../../url/bytes.ts'
import { canonicalPath } from '../../url/path.ts'

export interface ServerFileSource extends Files {
  /** The command has added the site's scripts, so a script that is not found does not exist. */
  hasScripts?: true
}

export interface ServerScope extends PassScope {
  /** The site's files. Without them, only the app's routes exist. */
  readonly files: ServerFileSource | undefined
  /** What was found at each path so far. Configs ask about the same path several times. */
  entries: Map<string, Entry> | undefined
}

export type Entry = 'file' | 'folder' | 'missing'

/** Looks a path up in the site's files. As on a disk, `/a.txt/` is missing if `/a.txt` is a file. */
export function* lookUp(scope: ServerScope, path: string): Task<Entry> {
  scope.entries ??= new Map()
  const entry = scope.entries.get(path) ?? (yield* askSource(scope, path))
  scope.entries.set(path, entry)
  return entry
}

function* askSource({ files, c }: ServerScope, bytes: string): Task<Entry> {
  if (bytes === '' || bytes === '/') return 'folder'
  const path = bytesToText(bytes)
  const isUtf8 = path === bytes || textToBytes(path) === bytes
  if (!files || !isUtf8 || !path.startsWith('/') || isServerFile(path)) return 'missing'
  const hasFinalSlash = path.endsWith('/')
  if (!hasFinalSlash && (yield* wait(findFile(files, path, c)))) return 'file'
  const folder = hasFinalSlash ? path.slice(0, -1) : path
  return (yield* wait(isFolder(files, folder, c))) ? 'folder' : 'missing'
}

const routeBelowRoot = /* @__PURE__ */ specificRouteExists(0)

/**
 * Whether one of the app's routes serves this path. The formats treat such a path as an existing
 * file, so that a single-page app's fallback does not take `/api/users` from the app.
 */
export function hasRoute(scope: ServerScope, path: string): boolean {
  const urlPath = routedPath(scope, path)
  return urlPath !== undefined && routeBelowRoot.test({ ...scope, path: urlPath }) === true
}

/** Returns the route that the Router would choose for this path. Unlike in `hasRoute`, `/*` counts. */
export function routeAt(scope: ServerScope, path: string): RouteView | undefined {
  const urlPath = routedPath(scope, path)
  if (urlPath === undefined) return undefined
  const { router, method } = scope.c
  return router.routeFor(method, urlPath) ?? router.routeFor(ANY_METHOD, urlPath)
}

/** A path that the config has left alone is routed as it was sent, so `%2F` stays within a param. */
const routedPath = ({ c }: ServerScope, path: string): string | undefined =>
  path === decodeToBytes(c.path) ? c.path : toUrlPath(path)

/** Encodes a byte string as a canonical path. Returns undefined if it is no valid path. */
export const toUrlPath = (bytes: string): string | undefined =>
  bytes.startsWith('/')
    ? canonicalPath(escapeBytes(bytes, /[^\w!$&'()*+,./:;=@~-]/g, 'upper'))
    : undefined

/** Whether the path names `.htaccess`, `.htpasswd` or the like. These are never served. */
export const isServerFile = (path: string): boolean => /\/\.ht[^/]*$/i.test(path)

/** Whether the path names PHP source, or a copy such as `a.php.bak`. These are never sent. */
export const isPhpFile = (path: string): boolean =>
  /\.(?:php\d?|phps|phtml|phar)(?:[.~]|$)/i.test(path.slice(path.lastIndexOf('/') + 1))
