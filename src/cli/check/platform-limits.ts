// Finds rules that preroute can load, but that Cloudflare would silently drop or Vercel would
// reject (`dropped-by-platform`), mostly because a file exceeds one of the platform's limits.
import { type Line, splitLines } from '../../formats/reading/line-reader.ts'
import { displayPath, readBytes } from '../paths.ts'
import { parseConfigFile } from '../site/config/parse.ts'
import type { Layout, Problem, RuleSource } from '../site/types.ts'

const CLOUDFLARE_LIMITS = {
  lineLength: 2000,
  staticRules: 2000,
  dynamicRules: 100,
  headerRules: 100,
}
const VERCEL_MAX_RULES = 2048

// In `_redirects` a comment may follow a rule. In `_headers` it takes a whole line.
const REDIRECTS_COMMENT = /(?:^|\s)#.*/s
const HEADERS_COMMENT = /^\s*#.*/s

/** A problem before it is given its file. It has no line if it concerns the whole file. */
interface Dropped extends Partial<Line> {
  message: string
  mend: string
}

export function findDroppedRules(layout: Layout): Problem[] {
  return layout.sources.flatMap((source) =>
    checkFile(source, layout).map(({ line, text, message, mend }) => ({
      kind: 'dropped-by-platform',
      message,
      mend,
      file: displayPath(source.path),
      line,
      rule: text,
    })),
  )
}

/** Returns the numbers of the lines that Cloudflare drops as loops. Every command skips them too. */
export function findLinesDroppedAsLoops({ format, path }: RuleSource, layout: Layout): number[] {
  if (format !== '_redirects' || layout.platform !== 'cloudflare') return []
  return readRedirectLines(path)
    .filter((line) => looksLikeLoop(line, layout))
    .map(({ line }) => line)
}

function checkFile({ format, path }: RuleSource, layout: Layout): Dropped[] {
  if (format === 'vercel.json') return checkVercelLists(parseConfigFile(path))
  if (layout.platform !== 'cloudflare' || format === 'csv') return []
  return format === '_headers'
    ? checkCloudflareHeaders(splitLines(readBytes(path), format, HEADERS_COMMENT))
    : checkCloudflareRedirects(readRedirectLines(path), layout)
}

const readRedirectLines = (path: string): Line[] =>
  splitLines(readBytes(path), '_redirects', REDIRECTS_COMMENT)

/** Vercel's limit applies to each list, and also to all lists together. */
function checkVercelLists(config: unknown): Dropped[] {
  const countOf = (key: string): number => {
    const list: unknown = Object(config)[key]
    return Array.isArray(list) ? list.length : 0
  }
  // Stored messages: do not reword (see accepted.ts).
  const reject = (what: string, count: number): Dropped => ({
    message: `Vercel rejects the file: it takes ${VERCEL_MAX_RULES} ${what}, and there are ${count}`,
    mend: 'Combine similar rules by using params, move plain redirects to "bulkRedirectsPath", or run the file with vercelJson(), which has no such limit',
  })
  const lists = ['redirects', 'rewrites', 'headers']
  const longLists = lists.filter((key) => countOf(key) > VERCEL_MAX_RULES)
  if (longLists.length > 0) return longLists.map((key) => reject(key, countOf(key)))
  const total = [...lists, 'routes'].reduce((sum, key) => sum + countOf(key), 0)
  return total > VERCEL_MAX_RULES ? [reject('rules in all lists together', total)] : []
}

function checkCloudflareHeaders(lines: Line[]): Dropped[] {
  const { headerRules } = CLOUDFLARE_LIMITS
  const dropped = findLongLines(lines)
  // A rule starts with a path or a URL. The other lines are its headers.
  const rules = lines.filter(({ text }) => /^(?:\/|[a-z]+:\/\/)/i.test(text))
  if (rules.length > headerRules) {
    dropped.push({
      ...rules[headerRules],
      message: `Cloudflare allows ${headerRules} rules for headers, and the file has ${rules.length}`,
      mend: 'Combine similar rules by using "*", or run the file with headersFile(), which has no such limit',
    })
  }
  return dropped
}

function checkCloudflareRedirects(lines: Line[], layout: Layout): Dropped[] {
  const { staticRules: maxStatic, dynamicRules: maxDynamic } = CLOUDFLARE_LIMITS
  const rules = lines.filter((line) => !isTooLong(line))
  // Cloudflare counts every rule from the first dynamic one on as dynamic, even a static rule.
  const firstDynamic = rules.findIndex(isDynamic)
  const staticRules = firstDynamic < 0 ? rules : rules.slice(0, firstDynamic)
  const dynamicRules = rules.slice(staticRules.length)

  const dropped = findLongLines(lines)
  const moveElsewhere =
    'Move some rules to Bulk Redirects, or run the file with redirectsFile(), which has no such limit'
  if (staticRules.length > maxStatic) {
    dropped.push({
      ...staticRules[maxStatic],
      message: `Cloudflare drops ${describeExcess(staticRules, maxStatic)}: it allows ${maxStatic} static rules`,
      mend: moveElsewhere,
    })
  }
  if (dynamicRules.length > maxDynamic) {
    const wouldFitIfSorted = dynamicRules.filter(isDynamic).length <= maxDynamic
    dropped.push({
      ...dynamicRules[maxDynamic],
      message: `Cloudflare drops ${describeExcess(dynamicRules, maxDynamic)}: it allows ${maxDynamic} dynamic rules, and counts every rule from line ${dynamicRules[0]?.line} on as dynamic`,
      mend: wouldFitIfSorted
        ? 'Move the rules without "*" or a placeholder above the others'
        : moveElsewhere,
    })
  }
  const withinLimits = [...staticRules.slice(0, maxStatic), ...dynamicRules.slice(0, maxDynamic)]
  return [...dropped, ...findLoopsAndRepeats(withinLimits, layout)]
}

/** Names the rules past a limit. The problem is reported at the first of them. */
function describeExcess(rules: Line[], limit: number): string {
  const laterCount = rules.length - limit - 1
  return laterCount > 0 ? `this rule and the ${laterCount} after it` : 'this rule'
}

function findLoopsAndRepeats(rules: Line[], layout: Layout): Dropped[] {
  const dropped: Dropped[] = []
  const firstRuleBySource = new Map<string, Line>()
  for (const rule of rules) {
    const source = sourcePathOf(rule)
    const earlier = firstRuleBySource.get(source)
    if (looksLikeLoop(rule, layout)) {
      dropped.push({
        ...rule,
        message: 'Cloudflare drops this rule, because it looks like a redirect loop',
        mend: source.endsWith('/*')
          ? 'For a single-page app, remove the rule, and on Workers set not_found_handling. Otherwise write the target without "index.html"'
          : 'Write the target without "index.html"',
      })
    } else if (earlier) {
      dropped.push({
        ...rule,
        message: `Cloudflare drops this rule, because line ${earlier.line} has the same source`,
        mend:
          wordsOf(rule) === wordsOf(earlier)
            ? 'Remove it, since it repeats the earlier rule'
            : 'Remove one of the two rules',
      })
    } else {
      firstRuleBySource.set(source, rule)
    }
  }
  return dropped
}

/** Cloudflare redirects `/index.html` to `/`, so it takes the rule `/ /index.html` for a loop. */
function looksLikeLoop(rule: Line, { serving }: Layout): boolean {
  const [, target = ''] = rule.text.split(/\s+/)
  if (!target.startsWith('/') || !/\/index(?:\.html)?$/.test(target)) return false
  const source = sourcePathOf(rule)
  return source.endsWith('/*') || (source.endsWith('/') && serving.html !== 'none')
}

const findLongLines = (lines: Line[]): Dropped[] =>
  lines.filter(isTooLong).map((line) => ({
    ...line,
    message: `Cloudflare drops a line of over ${CLOUDFLARE_LIMITS.lineLength} characters`,
    mend: 'Shorten the line',
  }))

const wordsOf = ({ text }: Line): string => text.replace(/\s+/g, ' ')

const isTooLong = ({ text }: Line): boolean => text.length > CLOUDFLARE_LIMITS.lineLength

/** A rule is dynamic if its source has a splat or a placeholder such as `:name`. */
const isDynamic = (rule: Line): boolean => /\*|:[A-Za-z]/.test(sourcePathOf(rule))

/** The first word of a redirect, normalised as a URL's path. */
function sourcePathOf({ text }: Line): string {
  const [source] = (text.startsWith('/') ? text : `/${text}`).split(/\s/, 1)
  // With a host in front, a source that starts with `//` is still read as a path.
  return new URL(`//host${source}`, 'https://host').pathname
}
