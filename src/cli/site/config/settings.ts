// Reads and validates `preroute.json`, and lets the flags override its settings. The other files in
// this folder read the configs that belong to the platforms and to wrangler.
import { join, resolve } from 'node:path'
import { type Expectation, isObject, oneOf } from '../../../config/checks.ts'
import { aName, aPositiveInteger, listOf } from '../../../config/expectations.ts'
import type { HtmlHandling, NotFoundHandling } from '../../../files/pages.ts'
import { type FilePlatform, HANDLING_OPTIONS } from '../../../files/platforms.ts'
import { parseUpstreams } from '../../../formats/upstreams/index.ts'
import { WEB_SERVER_EXPECTATIONS } from '../../../formats/web-server/options.ts'
import { parseConfiguredHost } from '../../../url/configured-host.ts'
import { fail } from '../../errors.ts'
import type { Flags } from '../../options.ts'
import { displayPath, isFile } from '../../paths.ts'
import { parseConfigFile } from './parse.ts'

export const SETTINGS_FILE = 'preroute.json'
export const SETTINGS_VERSION = 1

/** The module that starts the server when the target is `node`. `init` writes it. */
export const NODE_ENTRY = 'start.mjs'

const TARGETS = ['workers', 'deno', 'bun', 'node'] as const
const PLATFORM_NAMES = [
  'netlify',
  'cloudflare',
  'vercel',
  'caddy',
  'cloudflare-pages',
  'apache',
  'nginx',
] as const

/** The runtime that the site is deployed to. */
export type Target = (typeof TARGETS)[number]

/** The contents of `preroute.json`. `../schema.json` documents each setting, and must agree. */
export interface StoredSettings {
  platform?: FilePlatform | 'apache' | 'nginx' | undefined
  /** The published folder, or null for a site that has only rules. */
  files?: string | null | undefined
  app?: string | undefined
  target?: Target | undefined
  plan?: 'free' | 'paid' | undefined
  html?: HtmlHandling | undefined
  notFound?: NotFoundHandling | undefined
  host?: string | undefined
  columns?: string | undefined
  include?: string[] | undefined
  exclude?: string[] | undefined
  config?: string | undefined
  root?: string | undefined
  port?: number | undefined
  env?: Record<string, string> | undefined
  upstreams?: Record<string, string> | undefined
  /** The path for each name in the config, or null if there is no such file. */
  includes?: Record<string, string | null> | undefined
}

/** The settings after the flags are applied. Here the paths of the project's files are absolute. */
export interface Settings extends StoredSettings {
  /**
   * The path of `preroute.json`, if the site has that file. Such a site is deployed by preroute, so
   * the commands stop assuming that its old platform serves any part of it.
   */
  path: string | undefined
}

/** Combines the `preroute.json` in `root`, if there is one, with the flags. A flag wins. */
export function resolveSettings(root: string, flags: Flags): Settings {
  const path = join(root, SETTINGS_FILE)
  const fromFlags = settingsFromFlags(flags)
  if (!isFile(path)) return fromFlags
  const stored = readSettingsFile(path)
  // The file may have been written on Windows, with backslashes.
  const resolveInRoot = (name: string | undefined): string | undefined =>
    name && resolve(root, name.replaceAll('\\', '/'))
  const includes = Object.entries(stored.includes ?? {}).map(([name, file]) => [
    name,
    file && resolveInRoot(file),
  ])
  return {
    ...stored,
    path,
    platform: fromFlags.platform ?? stored.platform,
    files: fromFlags.files ?? (stored.files === null ? null : resolveInRoot(stored.files)),
    app: fromFlags.app ?? resolveInRoot(stored.app),
    target: fromFlags.target ?? stored.target,
    columns: fromFlags.columns ?? stored.columns,
    config: fromFlags.config ?? resolveInRoot(stored.config),
    includes: stored.includes && Object.fromEntries(includes),
  }
}

/** Returns the settings that the flags alone give. Their paths start at the working directory. */
export const settingsFromFlags = (flags: Flags): Settings => ({
  path: undefined,
  platform: parseChoice('dialect', flags.dialect, PLATFORM_NAMES),
  files: flags.files && resolve(flags.files),
  app: flags.app && resolve(flags.app),
  target: parseChoice('target', flags.target, TARGETS),
  columns: flags.columns,
  config: flags.config && resolve(flags.config),
})

function parseChoice<Choice extends string>(
  flag: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (value === undefined) return undefined
  return (
    choices.find((choice) => choice === value) ??
    fail(`--${flag} ${value}: use ${choices.join(', ')}`)
  )
}

const [isName] = aName

const hasOnly = (value: unknown, accepts: (member: unknown) => unknown): boolean =>
  isObject(value) && !Array.isArray(value) && Object.values(value).every(accepts)

function isUpstreams(value: unknown): boolean {
  try {
    return Boolean(parseUpstreams(SETTINGS_FILE, value as Record<string, string>))
  } catch {
    return false
  }
}

/** For each setting, a test of its value and the words that describe a valid value in an error. */
const EXPECTATIONS: Record<keyof StoredSettings, Expectation> = {
  platform: oneOf(
    'cloudflare',
    'cloudflare-pages',
    'netlify',
    'vercel',
    'caddy',
    'apache',
    'nginx',
  ),
  files: [(value) => value === null || isName(value), 'the path of a folder, like "dist", or null'],
  app: [isName, 'the path of a module, like "server.ts"'],
  target: oneOf(...TARGETS),
  plan: oneOf('free', 'paid'),
  html: HANDLING_OPTIONS.html,
  notFound: HANDLING_OPTIONS.notFound,
  host: [
    (value) => typeof value === 'string' && Boolean(parseConfiguredHost(value)),
    'a host like "example.com"',
  ],
  columns: [
    (value) => typeof value === 'string' && /^[^,]+,[^,]+$/.test(value),
    'two columns, like "Old URL,2"',
  ],
  include: listOf(aName),
  exclude: listOf(aName),
  config: [isName, 'the path of a file, like "docker/nginx.conf"'],
  root: WEB_SERVER_EXPECTATIONS.root,
  port: aPositiveInteger,
  env: [
    (value) => hasOnly(value, (member) => typeof member === 'string'),
    'an object of strings, like { "PORT": "8080" }',
  ],
  upstreams: [
    (value) => hasOnly(value, isName) && isUpstreams(value),
    'names without a scheme and origins without a path, like { "api:3000": "https://api.example.com" }',
  ],
  includes: [
    (value) => hasOnly(value, (member) => member === null || isName(member)),
    'a path or null for each name, like { "/etc/nginx/.htpasswd": "secrets/htpasswd" }',
  ],
}

function readSettingsFile(path: string): StoredSettings {
  const data = parseConfigFile(path)
  const failWith = (cause: string): never => fail(`${displayPath(path)}: ${cause}`)
  if (!isObject(data))
    return failWith('write one object, such as { "version": 1, "files": "dist" }')
  const { $schema: _, version, ...stored } = data
  if (typeof version === 'number' && version > SETTINGS_VERSION)
    failWith('it was written by a later version of preroute. Upgrade preroute')
  if (version !== SETTINGS_VERSION) failWith(`add "version": ${SETTINGS_VERSION}`)
  for (const [name, value] of Object.entries(stored)) {
    if (!Object.hasOwn(EXPECTATIONS, name))
      failWith(`there is no setting "${name}". Use ${Object.keys(EXPECTATIONS).join(', ')}`)
    const [accepts, description] = EXPECTATIONS[name as keyof StoredSettings]
    if (!accepts(value)) failWith(`"${name}" is ${JSON.stringify(value)}: use ${description}`)
  }
  return stored
}
