// Tells the command what a config refers to, before the command has gathered its files.
import { bytesToText } from '../../url/bytes.ts'
import type { RuleFile } from '../reading/rule-file.ts'
import { loadConfig } from './config/load.ts'
import { DEFAULT_ROOT, folderOf, siteRootOf } from './content/disk-paths.ts'
import { Servers } from './servers/choose.ts'
import { findIncluded, readConfig, type Sources } from './syntax/includes.ts'
import { flatten, hasEntries } from './syntax/parse.ts'
import { namesDefinedBy } from './variables/index.ts'

export interface Outline {
  /**
   * The names and globs of the includes that `sources` lacks, as the config writes them. Stock files
   * are left out. An included file may name more, so add these to `includes` and ask again.
   */
  missingIncludes: string[]
  /** The password files that `sources` lacks. */
  missingPasswordFiles: string[]
  /** The `${NAME}` placeholders that `sources` has no value for. */
  missingEnv: string[]
  /** The folder that `files` stands for by default. Undefined if the config names none. */
  root: string | undefined
  /** The exact names of the servers that get requests, with those of the main server first. */
  hosts: string[]
}

/** Describes a config. It passes over invalid directives. */
export function outlineNginxConfig(file: RuleFile, sources: Sources = {}): Outline {
  const directives = readConfig(file, sources)
  const all = flatten(directives).flatMap((directive) =>
    hasEntries(directive) ? [directive, ...(directive.block ?? [])] : directive,
  )
  const firstArgs = (wanted: string): string[] => [
    ...new Set(
      all.filter(({ name }) => name === wanted).map(({ args }) => bytesToText(args[0] ?? '')),
    ),
  ]
  const isMissing = (name: string): boolean => findIncluded(name, sources).length === 0
  const defined = new Set(all.flatMap(namesDefinedBy))
  const placeholders = all.flatMap(({ name, args }) =>
    [name, ...args].flatMap((word) => word.match(/(?<=\$\{?)[A-Z][A-Z\d_]*\b/g) ?? []),
  )

  const loaded = loadConfig(directives, { ...sources, onInvalid() {} }).servers
  const servers = new Servers(loaded, undefined)
  const names = [servers.main, ...loaded.filter((server) => servers.canBeChosen(server))]
    .flatMap((server) => server.names ?? [])
    .map((name) => name.replace(/^\./, ''))
  const root = siteRootOf(servers.main)
  return {
    missingIncludes: firstArgs('include').filter(isMissing),
    missingPasswordFiles: firstArgs('auth_basic_user_file').filter(isMissing),
    missingEnv: [...new Set(placeholders)].filter((name) => !defined.has(name.toLowerCase())),
    root: root === folderOf(DEFAULT_ROOT) ? undefined : bytesToText(root) || '/',
    hosts: [...new Set(names)].filter((name) => /^[a-z\d][\w.-]*$/.test(name)),
  }
}
