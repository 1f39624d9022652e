// Finds the published folder of an Apache or nginx site, from clues that other sites lack.
import { join } from 'node:path'
import { isFile, isFolder, readText } from '../../paths.ts'
import type { Settings } from '../config/settings.ts'
import { findServerConfig, type WebServer } from './detect.ts'
import { HTACCESS } from './htaccess.ts'
import { tailsOf } from './included-files.ts'

/** The document roots of PHP frameworks and of shared hosts. */
const USUAL_NAMES = ['public', 'public_html', 'web', 'webroot', 'www', 'htdocs', 'httpdocs', 'html']

// Captures the folder of nginx's `root` or Apache's `DocumentRoot`.
const ROOT_LINE = /(?:^|[{;])[ \t]*(?:root|DocumentRoot)[ \t]+["']?([^\s"';]+)/gim
// Captures the source and the destination of a Dockerfile's `COPY`.
const COPY_LINE = /^[ \t]*COPY[ \t]+(?:--\S+[ \t]+)*(\S+)[ \t]+(\S+)[ \t\r]*$/gim
const IMAGE_ROOTS = ['/usr/share/nginx/html', '/var/www/html', '/usr/local/apache2/htdocs']

const has = (folder: string, ...names: string[]): boolean =>
  names.some((name) => isFile(join(folder, name)))

const hasHomePage = (folder: string): boolean => has(folder, 'index.html', 'index.php', 'index.htm')

/** Returns the folder that the Dockerfile or the config names, or the project if it is the site. */
export function findNamedRoot(
  root: string,
  settings: Settings,
  server: WebServer,
): string | undefined {
  const config = findServerConfig(root, settings, server)
  const written = config ? [...readText(config).matchAll(ROOT_LINE)] : []
  const roots = settings.root ? [settings.root] : written.map(([, path = '']) => path)
  // `/app/dist` on the server, or in an earlier stage of the image, is `dist` in the project.
  const named = [...findCopiedFolders(root, [...roots, ...IMAGE_ROOTS]), ...roots]
    .flatMap(tailsOf)
    .map((tail) => join(root, tail))
    .find(hasHomePage)
  if (named || server === 'nginx' || !has(root, HTACCESS)) return named
  // In an npm package, `index.html` may be the source from which a bundler starts.
  const isSite = has(root, 'package.json') ? has(root, 'index.php') : hasHomePage(root)
  return isSite ? root : undefined
}

function findCopiedFolders(root: string, documentRoots: string[]): string[] {
  const dockerfile = join(root, 'Dockerfile')
  const withoutSlash = (path: string): string => path.replace(/\/$/, '')
  return [...(isFile(dockerfile) ? readText(dockerfile) : '').matchAll(COPY_LINE)]
    .filter(([, , to = '']) => documentRoots.map(withoutSlash).includes(withoutSlash(to)))
    .map(([, from = '']) => from.replace(/\/\*$/, ''))
}

/** Guesses the folder of a site that has no `index.html`, such as one written in PHP. */
export function guessDocumentRoot(root: string): string | undefined {
  const folders = USUAL_NAMES.map((name) => join(root, name)).filter(isFolder)
  const usual = folders.find((folder) => hasHomePage(folder) || has(folder, HTACCESS))
  if (usual) return usual
  return has(root, 'index.php') || (has(root, HTACCESS) && !has(root, 'package.json'))
    ? root
    : undefined
}
