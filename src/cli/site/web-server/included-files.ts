// Finds the files that a config names. Its paths are those of the old server, such as
// `/etc/nginx/snippets/a.conf`, so they are matched to the project's files by how they end. A file
// outside the project is read only if `includes` in preroute.json names it.
import { basename, dirname, join } from 'node:path'
import { decodeRuleFile } from '../../../formats/reading/rule-file.ts'
import { fail } from '../../errors.ts'
import { displayPath, isFile, isFolder, listFolder, readBytes } from '../../paths.ts'
import type { Settings } from '../config/settings.ts'
import { gitignoreMatcher } from '../publishing/gitignore.ts'
import { withFileErrors } from '../rules/rule-sets.ts'
import type { Layout } from '../types.ts'
import { findSiteConfigs } from './detect.ts'

/** Gives `a/b/c`, `b/c` and `c` for `/a/b/c`. No tail climbs with `..`. */
export function tailsOf(path: string): string[] {
  const all = path.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.')
  const segments = all.slice(all.lastIndexOf('..') + 1)
  return segments.map((_, start) => segments.slice(start).join('/'))
}

export const readConfigText = (path: string): string =>
  withFileErrors({ path }, () => decodeRuleFile(readBytes(path), 'config'))

const WILDCARD = /[*?[]/
const SITES_FOLDER = /(?:^|\/)(?:conf\.d|sites-enabled)$/
const withoutTemplate = (name: string): string => name.replace(/\.template$/, '')

export class IncludedFiles {
  /** The loaders' `includes` option. */
  readonly texts: Record<string, string> = Object.create(null)
  /** The file behind each key of `texts`, unless the settings say that there is none. */
  readonly paths: Map<string, string> = new Map()
  /** The password files among `paths`. */
  readonly passwordFiles: string[] = []
  /** Says which password file was taken for which name, since a wrong guess would let people in. */
  readonly notes: string[] = []
  readonly #tried = new Set<string>()
  readonly #root: string
  readonly #config: string | undefined
  readonly #overrides: NonNullable<Settings['includes']>
  /** The folders at which a tail may start, best first. */
  readonly #bases: string[]

  constructor(site: Pick<Layout, 'root' | 'published' | 'settings'>, config: string | undefined) {
    const { root, published = root, settings } = site
    this.#root = root
    this.#config = config
    this.#overrides = settings.includes ?? {}
    const folder = config ? dirname(config) : published
    const isSiteConfig = /^(?:conf\.d|templates|sites-\w+)$/.test(basename(folder))
    this.#bases = [folder, ...(isSiteConfig ? [dirname(folder)] : []), root, published]
  }

  /** Looks for files, folders or wildcards. Returns whether any of the names was new. */
  add(names: string[]): boolean {
    const fresh = names.filter((name) => !this.#tried.has(name))
    for (const name of fresh) {
      this.#tried.add(name)
      const path = this.#override(name) ?? this.#findFile(name)
      if (path === '' || (path && isFile(path))) this.#store(name, path)
      else this.#addFolder(name, path)
    }
    return fresh.length > 0
  }

  /** Looks for password files. A file that could stand for two of the names stands for neither. */
  addPasswordFiles(names: string[]): void {
    const guesses = new Map(names.map((name) => [name, this.#findFile(name)]))
    const guessed = [...guesses.values()]
    for (const [name, guess] of guesses) {
      const isClear = guess && guessed.indexOf(guess) === guessed.lastIndexOf(guess)
      const path = this.#override(name) ?? (isClear ? guess : undefined)
      if (path === undefined) continue
      this.#store(name, path)
      if (path) this.passwordFiles.push(path)
      if (path) this.notes.push(`The password file ${name} is read from ${displayPath(path)}`)
    }
  }

  /** Returns the path that the settings give for a name, or '' if they say that there is no file. */
  #override(name: string): string | undefined {
    if (!Object.hasOwn(this.#overrides, name)) return undefined
    const path = this.#overrides[name] ?? ''
    if (path === '' || isFile(path) || isFolder(path)) return path
    return fail(`${displayPath(path)} does not exist. Correct "includes" in preroute.json`)
  }

  #candidates(name: string): string[] {
    return tailsOf(name).flatMap((tail) => this.#bases.map((base) => join(base, tail)))
  }

  #findFile(name: string): string | undefined {
    return this.#candidates(name)
      .flatMap((path) => [path, `${path}.template`])
      .find((path) => path !== this.#config && isFile(path))
  }

  /** Adds the files for `conf.d/*.conf`, or for Apache's `Include conf.d/`. */
  #addFolder(name: string, override: string | undefined): void {
    const hasWildcard = WILDCARD.test(basename(name))
    const written = hasWildcard ? name.slice(0, name.lastIndexOf('/') + 1) : `${name}/`
    const prefix = written.replace(/\/+$/, '/')
    const matches = gitignoreMatcher([hasWildcard ? basename(name) : '*'], { caseSensitive: true })
    const folder = override ?? (prefix ? this.#candidates(prefix).find(isFolder) : this.#bases[0])
    const listed = folder ? listFolder(folder).map((file) => join(folder, file)) : []
    // A Docker image gets its `conf.d` from a `default.conf` that may be anywhere in the project.
    const siteConfigs = SITES_FOLDER.test(prefix.slice(0, -1)) ? findSiteConfigs(this.#root) : []
    const paths = (folder || siteConfigs.length !== 1 ? listed : siteConfigs).filter((path) => {
      const file = withoutTemplate(basename(path))
      return path !== this.#config && isFile(path) && !file.startsWith('.') && matches(`/${file}`)
    })
    for (const path of paths) {
      const key = prefix + withoutTemplate(basename(path))
      if (!this.paths.has(key)) this.#store(key, path)
    }
    if (folder && paths.length === 0) this.#store(name, '')
  }

  #store(key: string, path: string): void {
    this.texts[key] = path && readConfigText(path)
    if (path) this.paths.set(key, path)
  }
}
