// Recognises, by name alone, the files and folders that should not be published. Paths start at the
// published folder, as in `/img/a.png`.
import { isRuleFile } from '../../../files/file-paths.ts'
import type { LeftOutReason } from '../types.ts'

/** The folders that `include` cannot publish. */
export const NEVER_PUBLISHED: RegExp = /\/\.(?:git|preroute|wrangler)$/

// Scripts that a web server would have run, and their backups, such as `send.php.bak`.
const SERVER_SCRIPT = /\.(?:php\d?|phtml|phar|aspx?|ashx|asmx|jspx?|cgi|cfm)$/i
const BACKUP_SUFFIX = /(?:~|\.(?:bak|old|orig|save|inc|dist))$/i

// The configs of platforms and web servers, and the manifests and lock files of package managers.
const DEPLOY_CONFIG =
  /^(?:preroute\.json|caddy(?:file)?\.json|vercel\.(?:m?ts|toml)|wrangler\.[\w.-]+\.(?:jsonc?|toml)|_worker\.js\.map|nginx\.conf|web\.config|package(?:-lock)?\.json|npm-shrinkwrap\.json|(?:yarn|bun|deno)\.lockb?|pnpm-[\w-]+\.yaml)$/i

// The extensions of source code, keys, logs, backups and databases. Markdown, YAML, JSON and
// JavaScript are not listed, because pages load such files.
const PRIVATE_EXTENSION =
  /\.(?:[cm]?ts|[jt]sx|vue|svelte|astro|py|rb|go|rs|java|sh|toml|lock|sql|env|pem|key|p12|pfx|log|bak|old|orig|save|swp|inc|sqlite3?|db|tf|tfvars|tfstate(?:\.backup)?)$|~$/i

// The configs of build tools, such as `vite.config.js`, `tsconfig.json` and `Dockerfile`.
const TOOL_CONFIG =
  /^(?:(?:vite|vitest|webpack|rollup|eslint|prettier|postcss|babel|tailwind|playwright|jest|eleventy|next|nuxt|astro|svelte)\.config\.\w+|(?:[jt]sconfig[\w.-]*|deno|biome|composer|firebase|renovate|credentials|secrets?)\.jsonc?|(?:gulp|grunt)file\.\w+|(?:docker-)?compose[\w.-]*\.ya?ml|_config\.ya?ml|(?:docker|make|gem|proc)file|requirements\.txt)$/i

// SSH keys, password files, service accounts, and archives such as `backup.tar.gz`.
const SECRET =
  /^(?:id_(?:rsa|dsa|ecdsa|ed25519)|htpasswd|service[-_]?account[\w.-]*\.json|(?:backup|dump)[\w.-]*\.(?:zip|t?gz|tar|bz2|xz|7z))$/i

/**
 * Returns why a file with this name is left out, if it is. More names are left out when
 * `isProject` is set, which means that the published folder is not a build's output.
 */
export function reasonForFileName(
  path: string,
  { isProject }: { isProject: boolean },
): LeftOutReason | undefined {
  const name = nameOf(path)
  // While a file is open, Office keeps a hidden lock file `~$NAME`, which holds the user's name.
  if (isHidden(name) || name.startsWith('~$')) return 'hidden files'
  if (isServerScript(name.replace(BACKUP_SUFFIX, ''))) return 'server-side sources'
  if (isRuleFile(path)) return 'rule files and configs'
  // In a subfolder of a build's output, a package.json is a sample or comes with a library.
  const isAtTop = path === `/${name}`
  if (DEPLOY_CONFIG.test(name) && (isProject || isAtTop)) return 'rule files and configs'
  if (isProject && (PRIVATE_EXTENSION.test(name) || TOOL_CONFIG.test(name) || SECRET.test(name)))
    return "the project's own files"
  return undefined
}

/** Whether the file is named like a server's config, such as `default.conf.template`. */
export const isServerConfig = (path: string): boolean => /\.conf(?:\.template)?$/i.test(path)

/** Whether a web server would have run the file, as it does `send.php`. */
export const isServerScript = (path: string): boolean => SERVER_SCRIPT.test(path)

/** Returns why a folder with this name is left out, if it is. */
export function reasonForFolderName(path: string): LeftOutReason | undefined {
  const name = nameOf(path)
  if (name === 'node_modules') return 'installed packages'
  return isHidden(name) ? 'hidden files' : undefined
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

const isHidden = (name: string): boolean => name.startsWith('.') && name !== '.well-known'
