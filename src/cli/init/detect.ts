// Works out the settings for a site that has no `preroute.json` yet. On a terminal, it asks the
// user for whatever it cannot detect.
import { dirname, join, resolve } from 'node:path'
import process from 'node:process'
import { createInterface } from 'node:readline'
import { DetectionError, fail, type Question } from '../errors.ts'
import type { Flags } from '../options.ts'
import { displayPath, isFile, isWithin, statsOf } from '../paths.ts'
import { getString, parseConfigFile } from '../site/config/parse.ts'
import { findParentNetlifyConfig, readPlatformConfig } from '../site/config/platform-config.ts'
import { type Settings, settingsFromFlags } from '../site/config/settings.ts'
import { findWranglerFile, resolveConfigPath } from '../site/config/wrangler.ts'
import { detectGenerators } from '../site/layout/generators.ts'
import { detectFolderLayout } from '../site/layout/index.ts'
import { parseCaddyRoutes } from '../site/rules/caddy.ts'
import { readRuleText, withFileErrors } from '../site/rules/rule-sets.ts'
import type { Layout } from '../site/types.ts'
import { isWebServer } from '../site/web-server/detect.ts'
import { bold, print } from '../terminal.ts'
import { findCanonicalHost } from './canonical-host.ts'

/** The value of `--files` for a site that has only rules. */
export const NO_FILES = 'none'

export async function detectSettings(root: string, givenFlags: Flags): Promise<Settings> {
  const parentConfig = findParentNetlifyConfig(root)
  if (parentConfig) {
    fail(
      `${displayPath(parentConfig)} has the rules of this site. Run preroute init in ${displayPath(dirname(parentConfig))} instead`,
    )
  }
  // Detection throws a `DetectionError` when it needs a flag. The user's reply becomes the value of that
  // flag, and detection starts again.
  const flags = { ...givenFlags }
  let inputLines: AsyncIterator<string> | undefined
  try {
    for (;;) {
      try {
        return await tryDetectSettings(root, flags)
      } catch (error) {
        const canAsk = process.stdin.isTTY && process.stdout.isTTY
        if (!(error instanceof DetectionError) || !canAsk || flags[error.question.flag]) throw error
        inputLines ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]()
        flags[error.question.flag] = await ask(error.question, inputLines)
      }
    }
  } finally {
    await inputLines?.return?.()
  }
}

/** Asks until the user types a choice or its number. For `--files`, any path will do as well. */
async function ask(
  { flag, text, choices }: Question,
  inputLines: AsyncIterator<string>,
): Promise<string> {
  print(bold(text))
  for (const [index, choice] of choices.entries()) print(`  ${index + 1}. ${choice}`)
  for (;;) {
    process.stdout.write('> ')
    const { value, done } = await inputLines.next()
    if (done) fail(`Nothing was written. To run init without this question, add --${flag}`)
    const typed = String(value).trim()
    const reply = /^\d+$/.test(typed) ? choices[Number(typed) - 1] : typed
    if (reply && (flag === 'files' || choices.includes(reply))) return reply
    print(
      choices.length > 0
        ? `Type a number from 1 to ${choices.length}.`
        : 'Type the path of a folder.',
    )
  }
}

async function tryDetectSettings(root: string, flags: Flags): Promise<Settings> {
  // A folder that really is named "none" wins over the keyword.
  const hasNoFiles = flags.files === NO_FILES && !statsOf(NO_FILES)
  const fromFlags = settingsFromFlags({ ...flags, files: hasNoFiles ? undefined : flags.files })
  if (fromFlags.files && isFile(fromFlags.files))
    fail(`--files ${flags.files}: it is a file. Name the published folder`)
  const layout = await detectFolderLayout(
    root,
    hasNoFiles ? { ...fromFlags, files: null } : fromFlags,
  )
  // These two options move from wrangler's config into preroute.json, since that config will
  // change.
  const serving = layout.platform === 'cloudflare' ? layout.serving : undefined
  return {
    ...fromFlags,
    platform: layout.serving.platform ?? layout.platform,
    // Stored, so that a second config in the project cannot change which one is deployed.
    config: layout.sources.find(({ format }) => isWebServer(format))?.path,
    files: hasNoFiles ? null : (fromFlags.files ?? choosePublishedFolder(layout)),
    app: fromFlags.app ?? chooseApp(layout, fromFlags),
    host: findCanonicalHost(layout),
    html: serving?.html,
    notFound: serving?.notFound,
  }
}

/**
 * Chooses the `files` setting, which is null for a site that has only rules. Unlike the other
 * commands, `init` may run before the site is built, so the folder need not exist.
 */
function choosePublishedFolder(layout: Layout): string | null {
  const { root, base, platform, published, unbuilt } = layout
  const detected = published ?? unbuilt
  if (readPlatformConfig(root, platform).published) return detected ?? null
  const [generator] = detectGenerators(base)
  // Before a generator's first build, detection finds nothing, or a folder with its sources.
  const mayBeUnbuilt =
    published === undefined || published === base || published === join(base, 'public')
  if (generator && mayBeUnbuilt) return generator.output
  if (detected) return detected
  if (isCaddyGateway(layout) || isServerGateway(layout)) return null
  throw new DetectionError(
    `No published folder was found in ${displayPath(root)}. Add --files DIR, or --files ${NO_FILES} for a site that has only rules`,
    {
      flag: 'files',
      text: `Which folder is published? Type its path, such as dist, or "${NO_FILES}" if the site has only rules.`,
      choices: [],
    },
  )
}

/** Whether the site is a Caddy config without a `file_server`, which serves no files. */
function isCaddyGateway({ sources }: Layout): boolean {
  const config = sources.find(({ format }) => format === 'caddy')
  if (!config) return false
  const routes = withFileErrors(config, () => parseCaddyRoutes(readRuleText(config)))
  return !JSON.stringify(routes).includes('"file_server"')
}

const FILE_DIRECTIVE = /(?:^|[{;])[ \t]*(?:root|alias|try_files|index|DocumentRoot)[ \t]/im

/** Whether the site is an Apache or nginx config that names no files. */
function isServerGateway({ sources }: Layout): boolean {
  const config = sources.find(({ format }) => isWebServer(format))
  if (!config) return false
  const texts = [readRuleText(config), ...Object.values(config.server?.options.includes ?? {})]
  return !texts.some((text) => FILE_DIRECTIVE.test(text))
}

// Matches a path with a hidden segment, such as `.svelte-kit/worker.js`, but not `../worker.js`.
const HIDDEN_SEGMENT = /(?:^|\/)\.[^./]/

/**
 * Chooses the `app` setting: the Worker that the user wrote, if there is one, or else a new module.
 */
function chooseApp({ root, published }: Layout, { target }: Settings): string {
  const wrangler = findWranglerFile(root)
  const main = wrangler && resolveConfigPath(wrangler, wrangler.config.main)
  const isBuildOutput = (path: string): boolean =>
    HIDDEN_SEGMENT.test(displayPath(path, root)) ||
    (published !== undefined && published !== root && isWithin(path, published))
  if (main && isFile(main) && !isBuildOutput(main)) return main
  // Node reads a .ts file as CommonJS, or warns about it, unless the package has "type": "module".
  const manifest = join(root, 'package.json')
  const isModulePackage =
    isFile(manifest) && getString(parseConfigFile(manifest), 'type') === 'module'
  return resolve(root, target === 'node' && !isModulePackage ? 'server.mts' : 'server.ts')
}
