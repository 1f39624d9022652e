// Reads `.htaccess` files and an Apache server's config, together with the files that they name.
import { join } from 'node:path'
import { findReferences, type References } from '../../../formats/apache/config/references.ts'
import { loadSite } from '../../../formats/apache/config/site.ts'
import type { Settings } from '../config/settings.ts'
import { withFileErrors } from '../rules/rule-sets.ts'
import type { Layout, RuleSource, ServerFiles } from '../types.ts'
import { describeHosts } from './hosts.ts'
import { HTACCESS } from './htaccess.ts'
import { IncludedFiles, readConfigText } from './included-files.ts'

/**
 * @param config The server's config, if the site has one.
 * @param htaccess The file of each folder, by the folder's URL path.
 */
export function readApacheSource(
  config: string | undefined,
  htaccess: Map<string, string>,
  site: Pick<Layout, 'root' | 'published' | 'settings'>,
): RuleSource {
  const { settings } = site
  const ownPaths = [...(config ? [config] : []), ...htaccess.values()]
  const texts = new Map(ownPaths.map((path) => [path, readConfigText(path)]))
  const included = new IncludedFiles(site, config)

  const references: References[] = []
  // The loop also visits the files that it adds.
  for (const [path, text] of texts) {
    const found = withFileErrors({ path }, () => findReferences(text))
    references.push(found)
    if (!included.add(found.includes)) continue
    for (const [key, file] of included.paths) texts.set(file, included.texts[key] ?? '')
  }
  included.add(references.flatMap(({ mapFiles }) => mapFiles))
  included.addPasswordFiles(references.flatMap(({ passwordFiles }) => passwordFiles))

  const folders = [...htaccess]
  const options = {
    includes: { ...included.texts },
    htaccess: Object.fromEntries(folders.map(([folder, path]) => [folder, texts.get(path) ?? ''])),
  }
  const path = ownPaths[0] ?? join(site.published ?? site.root, HTACCESS)
  const text = (config && texts.get(config)) ?? ''
  const paths = new Map(included.paths)
  for (const [folder, file] of folders) paths.set(folder.slice(1) + HTACCESS, file)
  return {
    format: config ? 'apache' : 'htaccess',
    path,
    convertedText: text,
    imports: [...paths.values()],
    server: {
      options,
      paths,
      passwordFiles: included.passwordFiles,
      notes: included.notes,
      ...withFileErrors({ path }, () => describeVirtualHosts(text, options.includes, settings)),
    },
  }
}

function describeVirtualHosts(
  text: string,
  includes: Record<string, string>,
  { env, host }: Settings,
): Pick<ServerFiles, 'host' | 'assumption'> {
  const { virtualHosts } = loadSite('apacheConfig', text, {}, { includes, env, onInvalid() {} })
  // A host that only redirects to another has no document root, and usually comes first.
  const main = virtualHosts.find(({ documentRoot }) => documentRoot) ?? virtualHosts.at(-1)
  const names = virtualHosts.map(({ hostNames }) => hostNames)
  return describeHosts(names, main?.hostNames ?? [], host)
}
