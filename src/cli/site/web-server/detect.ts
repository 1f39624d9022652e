// Finds the config of an Apache or nginx server in a project, and tells which server it is for.
import { basename, dirname, join } from 'node:path'
import type { Format } from '../../../site/rules.ts'
import { DetectionError, fail } from '../../errors.ts'
import { displayPath, isFile, readText } from '../../paths.ts'
import type { Settings } from '../config/settings.ts'

export type WebServer = 'apache' | 'nginx'

export const isWebServer = (platform: string | undefined): platform is WebServer =>
  platform === 'apache' || platform === 'nginx'

export const isServerFormat = (format: Format): boolean =>
  format === 'htaccess' || isWebServer(format)

const CONFIG_FOLDERS = ['.', 'docker', '.docker', 'deploy', 'config', 'conf', 'etc']
  .flatMap((folder) => [folder, `${folder}/nginx`, `${folder}/apache`])
  .flatMap((folder) => [folder, `${folder}/conf.d`, `${folder}/templates`])

/** A server's main file, which may include the config of a site. */
const MAIN_NAMES = ['nginx.conf', '.nginx.conf', 'httpd.conf', 'apache2.conf']
const SITE_NAMES = ['default.conf', '000-default.conf', 'apache.conf', 'vhost.conf']

const findNamed = (root: string, names: string[]): string[] =>
  CONFIG_FOLDERS.flatMap((folder) =>
    // A file beside its template was made from it.
    names.flatMap((name) => {
      const path = join(root, folder, name)
      return [path, `${path}.template`].find(isFile) ?? []
    }),
  )

/** Lists the files named like `default.conf`, which Docker images put in the server's `conf.d`. */
export const findSiteConfigs = (root: string): string[] => findNamed(root, SITE_NAMES)

/** Lists the configs in the usual places. A main file stands for the configs that it may include. */
export function listServerConfigs(root: string, server: WebServer): string[] {
  const isForServer = (path: string): boolean => serverOfFile(path) === server
  const mainFiles = findNamed(root, MAIN_NAMES).filter(isForServer)
  const includesSites = mainFiles.some((path) => INCLUDES_SITES.test(readText(path)))
  return includesSites ? mainFiles : [...mainFiles, ...findSiteConfigs(root).filter(isForServer)]
}

const INCLUDES_SITES =
  /(?:^|[{;])[ \t]*include\w*[ \t][^#;\n]*(?:conf\.d|sites-enabled|default\.conf)/im

/** Returns the config that the settings name, or else the only one in the usual places. */
export function findServerConfig(
  root: string,
  { config }: Settings,
  server: WebServer,
): string | undefined {
  if (config) {
    if (!isFile(config))
      fail(
        `The config ${displayPath(config)} does not exist. Correct --config, or "config" in preroute.json`,
      )
    return config
  }
  const paths = listServerConfigs(root, server)
  if (paths.length <= 1) return paths[0]
  const choices = paths.map((path) => displayPath(path))
  const flags = choices.map((name) => `--config ${name}`).join(' or ')
  throw new DetectionError(`More than one file could be the server's config. Add ${flags}`, {
    flag: 'config',
    text: "Which file is the server's config?",
    choices,
  })
}

const NGINX_LINE =
  /^[ \t]*(?:(?:http|events|server)\s*\{|(?:location|upstream|map)[ \t][^\n]*\{|(?:rewrite|try_files|add_header|proxy_pass|server_name|return)[ \t][^\n]*;)/m
const APACHE_SERVER_LINE =
  /^[ \t]*(?:<(?:VirtualHost|Directory|Location)|(?:DocumentRoot|ServerName|ServerRoot|ProxyPass)[ \t])/im
const APACHE_LINE =
  /^[ \t]*(?:<(?:If|Files|Limit)|(?:Rewrite(?:Engine|Rule|Cond)|Redirect(?:Match|Permanent)?|ErrorDocument|DirectoryIndex|Auth\w+|Add\w+|Expires\w+|SetEnv\w*|Header|Options|Order|Deny|Require)[ \t])/im

/**
 * Returns the format of a file that is written for either server, and otherwise undefined.
 * @param chosen The server that the user named, if any.
 */
export function detectServerFormat(path: string, chosen?: WebServer): Format | undefined {
  const name = basename(path).toLowerCase()
  if (name.endsWith('.htaccess')) return 'htaccess'
  if (chosen === 'nginx') return 'nginx'
  const text = readText(path)
  if (APACHE_SERVER_LINE.test(text)) return 'apache'
  if (!chosen && NGINX_LINE.test(text)) return 'nginx'
  if (chosen || APACHE_LINE.test(text)) return /\.conf\b/.test(name) ? 'apache' : 'htaccess'
  const isNamedForNginx = `${basename(dirname(path))}/${name}`.includes('nginx')
  return isNamedForNginx && /\.conf\b/.test(name) ? 'nginx' : undefined
}

export function serverOfFile(path: string): WebServer | undefined {
  const format = detectServerFormat(path)
  return format && (format === 'nginx' ? 'nginx' : 'apache')
}
