// Reads an nginx config together with the files that it names.
import { loadConfig } from '../../../formats/nginx/config/load.ts'
import { outlineNginxConfig } from '../../../formats/nginx/outline.ts'
import { Servers } from '../../../formats/nginx/servers/choose.ts'
import { readConfig } from '../../../formats/nginx/syntax/includes.ts'
import { withFileErrors } from '../rules/rule-sets.ts'
import type { Layout, RuleSource } from '../types.ts'
import { describeHosts } from './hosts.ts'
import { IncludedFiles, readConfigText } from './included-files.ts'

export function readNginxSource(
  path: string,
  site: Pick<Layout, 'root' | 'published' | 'settings'>,
): RuleSource {
  const { env, host, port } = site.settings
  const text = readConfigText(path)
  const included = new IncludedFiles(site, path)
  const sources = { includes: included.texts, env }

  return withFileErrors({ path }, () => {
    // An included file may include others.
    let outline = outlineNginxConfig(text, sources)
    while (included.add(outline.missingIncludes)) outline = outlineNginxConfig(text, sources)
    included.addPasswordFiles(outline.missingPasswordFiles)

    const config = loadConfig(readConfig(text, sources), { ...sources, onInvalid() {} })
    const names = config.servers.map((server) => server.names ?? [])
    const { main } = new Servers(config.servers, port)
    return {
      format: 'nginx',
      path,
      convertedText: text,
      imports: [...included.paths.values()],
      server: {
        options: { includes: { ...included.texts }, port },
        paths: included.paths,
        passwordFiles: included.passwordFiles,
        notes: included.notes,
        upstreamBlocks: config.upstreamBlocks,
        ...describeHosts(names, main.names ?? [], host),
      },
    }
  })
}
