// Gathers the files of an Apache or nginx site into one rule source. Start at `findServerSource`.
//
//   detect.ts          finds the server's config, and tells the two servers apart
//   htaccess.ts        finds every `.htaccess` under the published folder
//   document-root.ts   finds the published folder
//   included-files.ts  matches the paths in a config to the project's files
//   apache.ts          reads what an Apache config refers to, and nginx.ts does so for nginx
//   hosts.ts           chooses the host that a preview address stands for
//   upstreams.ts       lists the site's scripts, and wraps the app's handlers
//   advice.ts          rewords the loaders' advice for users of the command
import { fail } from '../../errors.ts'
import { displayPath } from '../../paths.ts'
import type { Layout, RuleSource } from '../types.ts'
import { readApacheSource } from './apache.ts'
import { findServerConfig, isWebServer } from './detect.ts'
import { findSiteHtaccess } from './htaccess.ts'
import { readNginxSource } from './nginx.ts'

export type ServerLayout = Pick<Layout, 'root' | 'published' | 'settings'>

/** Returns the site's config with all that it includes, or undefined for any other platform. */
export function findServerSource(
  site: ServerLayout & Pick<Layout, 'platform' | 'unbuilt'>,
): RuleSource | undefined {
  const { root, platform, settings } = site
  if (!isWebServer(platform)) return undefined
  const config = findServerConfig(root, settings, platform)
  if (platform === 'nginx') {
    return config
      ? readNginxSource(config, site)
      : fail(
          `No nginx config was found in ${displayPath(root)}. Name it with --config FILE, or with "config" in preroute.json`,
        )
  }
  const htaccess = findSiteHtaccess(site)
  if (config || htaccess.size > 0) return readApacheSource(config, htaccess, site)
  if (site.unbuilt) return undefined
  // Apache finds index files without any config.
  if (!settings.path) {
    const source = readApacheSource(undefined, htaccess, site)
    source.server?.notes.push("No .htaccess was found, so only Apache's defaults apply")
    return source
  }
  // Tools that copy a site often drop hidden files, and the build would publish what those guard.
  return fail(
    `No .htaccess was found in ${displayPath(site.published ?? root)}. Name the published folder with --files DIR, or a server's config with --config FILE. If the site has no config, create an empty .htaccess`,
  )
}

/** Returns the source for a PATH that is one config. */
export function readServerFile({ format, path }: RuleSource, site: ServerLayout): RuleSource {
  if (format === 'nginx') return readNginxSource(path, site)
  const htaccess = site.published ? findSiteHtaccess(site) : new Map<string, string>()
  if (format === 'apache') return readApacheSource(path, htaccess, site)
  // The file may be one of those that `--files` has, and then it is not the top folder's.
  if (![...htaccess.values()].includes(path)) htaccess.set('/', path)
  return readApacheSource(undefined, htaccess, site)
}
