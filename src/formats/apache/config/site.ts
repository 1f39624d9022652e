// Loads a server config and a tree of `.htaccess` files into one Site.
import { invalid } from '../../../config/checks.ts'
import { textToBytes } from '../../../url/bytes.ts'
import { mergeSlashes, trimTrailingSlashes } from '../../../url/path.ts'
import { decodeRuleFile, type RuleFile } from '../../reading/rule-file.ts'
import { parseUpstreams, resolveFastCgi } from '../../upstreams/index.ts'
import type { WebServerOptions } from '../../web-server/options.ts'
import { parseDirectives } from '../syntax/directives.ts'
import type { Context, Load } from './context.ts'
import { loadDirectives } from './load.ts'
import { createServer, type Section, type Site } from './section.ts'

const DEFAULT_ROOT = '/var/www/html'
const CONFIG_NAME = 'httpd.conf'

/** `owner` is the public loader's name, for error messages. */
export function loadSite(
  owner: string,
  config: RuleFile | undefined,
  htaccess: Readonly<Record<string, RuleFile>>,
  options: WebServerOptions,
): Site {
  const load = startLoad(owner, options)
  const { site } = load
  const folders = Object.entries(htaccess)
  if (config !== undefined) {
    site.hasServerConfig = true
    const place = { section: site.main.section, folder: undefined, isHtaccess: false }
    loadFile(config, { ...place, load, file: CONFIG_NAME, isFileNamed: folders.length > 0 })
  }
  const ownRoot = [...site.virtualHosts, site.main].find(({ documentRoot }) => documentRoot)
  site.root = trimTrailingSlashes(
    options.root ? textToBytes(options.root) : (ownRoot?.documentRoot ?? DEFAULT_ROOT),
  )

  for (const [key, contents] of folders) {
    const path = parseFolderKey(owner, key)
    const folder = site.root + textToBytes(path)
    if (site.htaccess.has(folder)) invalid(`${owner} folder`, key, `list "${path}" only once`)
    const section: Section = { isHtaccess: true, directory: folder }
    site.htaccess.set(folder, section)
    for (let end = folder.length - 1; end > 0; end = folder.lastIndexOf('/', end - 1)) {
      site.knownFolders.add(folder.slice(0, end))
    }
    const file = `${path.slice(1)}.htaccess`
    const isFileNamed = folders.length > 1 || config !== undefined
    loadFile(contents, { load, file, isFileNamed, isHtaccess: true, section, folder })
  }
  for (const check of load.finalChecks.splice(0)) check()
  return site
}

function startLoad(owner: string, options: WebServerOptions): Load {
  const upstreams = parseUpstreams(owner, options.upstreams)
  const site: Site = {
    root: DEFAULT_ROOT,
    hasServerConfig: false,
    main: createServer([]),
    virtualHosts: [],
    htaccess: new Map(),
    knownFolders: new Set(),
    php: resolveFastCgi(upstreams),
    proxyTimeout: options.proxyTimeout,
    listed: [],
  }
  const defined = new Map<string, string>()
  for (const [name, value] of Object.entries(options.env ?? {})) {
    if (value !== undefined) defined.set(name, textToBytes(value))
  }
  const collections = {
    maps: new Map(),
    passwordFiles: new Map(),
    balancers: new Map(),
    patterns: new Map(),
  }
  return { site, options, upstreams, defined, ...collections, finalChecks: [], includedCount: 0 }
}

function loadFile(contents: RuleFile, place: Omit<Context, 'source' | 'server'>): void {
  const source = decodeRuleFile(contents, place.file)
  const server = place.load.site.main
  loadDirectives(parseDirectives(source, place.file), { ...place, source, server })
}

/** Returns the folder's path with a slash at each end. */
function parseFolderKey(owner: string, key: string): string {
  if (!key.startsWith('/') || /\/\.\.?(?:\/|$)|\\|\/\.htaccess$/.test(key)) {
    invalid(`${owner} folder`, key, `write the folder's path from the site's root, like "/blog/"`)
  }
  return mergeSlashes(`${key}/`)
}
