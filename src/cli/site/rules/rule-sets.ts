// Reads a site's rule files into rule sets. A rule set is the text and the options for one call of
// a loader. It is plain data, so that `preroute build` can write it into `.preroute/site.js`.
import { decodeDocument, decodeRuleFile } from '../../../formats/reading/rule-file.ts'
import type { Format, RuleSet } from '../../../site/rules.ts'
import { findLinesDroppedAsLoops } from '../../check/platform-limits.ts'
import { fail } from '../../errors.ts'
import { parseColumns, rewordForCommand } from '../../options.ts'
import { readBytes } from '../../paths.ts'
import { isUnderscoreFormat } from '../layout/underscore-files.ts'
import type { Layout, RuleSource, SourcedRuleSet } from '../types.ts'
import { displaySource } from './source.ts'

/** @param scripts The scripts in the published folder, which an Apache or nginx config may test for. */
export function readRuleSets(layout: Layout, scripts: string[] = []): SourcedRuleSet[] {
  const { sources, platform, settings } = layout
  const findSource = (format: string): RuleSource | undefined =>
    sources.find((source) => source.format === format)

  function readIfPresent(format: Format): string | undefined {
    const source = findSource(format)
    return source && readRuleText(source)
  }

  function loaderOptions({ format, bulk, server }: RuleSource): RuleSet['options'] {
    const { root, env, upstreams } = settings
    if (server) return { ...server.options, root, env, upstreams }
    if (format === 'csv') return { columns: parseColumns(settings) }
    if (format === 'netlify.toml')
      return { redirects: readIfPresent('_redirects'), headers: readIfPresent('_headers') }
    if (isUnderscoreFormat(format))
      return { dialect: platform === 'cloudflare' ? 'cloudflare' : 'netlify' }
    // Without the option, the loader reports `bulkRedirectsPath` as a rule that does not load.
    if (!bulk || bulk.problem) return {}
    const texts = Array.from(bulk.files, ([name, file]) => [name, readRuleText(file)])
    return { bulkRedirects: Object.fromEntries(texts) }
  }

  function sourceOf(source: RuleSource, file = ''): RuleSource {
    // The loader of netlify.toml reports `_redirects` or `_headers`, which are also format names.
    if (source.format === 'netlify.toml') return findSource(file) ?? source
    const path = source.server?.paths.get(file)
    if (path && path !== source.path) return { format: source.format, path }
    return source.bulk?.files.get(file) ?? source
  }

  // The loader of netlify.toml takes `_redirects` and `_headers` as options, so beside that config
  // the two files get no rule sets of their own.
  const hasNetlifyToml = findSource('netlify.toml') !== undefined
  return sources
    .filter(({ format }) => !(hasNetlifyToml && isUnderscoreFormat(format)))
    .map((source) => ({
      format: source.format,
      text: readWithoutCloudflareLoops(source, layout),
      options: loaderOptions(source),
      server: source.server && { scripts, assumption: source.server.assumption },
      source,
      sourceOf: (file) => sourceOf(source, file),
    }))
}

/** Returns the text for a source's loader, decoded as that loader would decode it. */
export function readRuleText(source: RuleSource): string {
  const { format, path, convertedText } = source
  if (convertedText !== undefined) return convertedText
  const decode = isUnderscoreFormat(format) ? decodeRuleFile : decodeDocument
  return withFileErrors(source, () => decode(readBytes(path), format))
}

/**
 * Runs `read`, and turns a loader's error about the whole file into a message that names the file.
 */
export function withFileErrors<Result>(
  source: Omit<RuleSource, 'format'>,
  read: () => Result,
): Result {
  try {
    return read()
  } catch (error) {
    if (!isInvalidFileError(error)) throw error
    return fail(`${displaySource(source)}: ${rewordForCommand(error.message)}`)
  }
}

/** The loaders have no error class of their own, but all their messages start with this word. */
const isInvalidFileError = (error: unknown): error is TypeError =>
  error instanceof TypeError && error.message.startsWith('Invalid ')

/**
 * Reads a rule file without the rules that Cloudflare drops as loops, such as `/* /index.html 200`,
 * which here would hide every file. Their lines are emptied, so other rules keep their line
 * numbers.
 */
function readWithoutCloudflareLoops(source: RuleSource, layout: Layout): string {
  const text = readRuleText(source)
  const droppedLines = new Set(
    withFileErrors(source, () => findLinesDroppedAsLoops(source, layout)),
  )
  if (droppedLines.size === 0) return text
  return text
    .split(/\r\n?|\n/)
    .map((line, index) => (droppedLines.has(index + 1) ? '' : line))
    .join('\n')
}
