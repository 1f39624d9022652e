// Finds out how a new redirect would get along with the site's rules, above which it will stand. It
// makes up a request for each rule, as `check` does, and asks the site about requests like those.
import { sampleRequest } from '../../../inspect/check/samples.ts'
import type { Rule } from '../../../rules/rule.ts'
import type { Step } from '../../../steps/metadata.ts'
import { canonicalPath } from '../../../url/path.ts'
import { decodeFormText } from '../../../url/percent-encoding.ts'
import { parseUrl } from '../../../url/url.ts'
import { addToList } from '../add-to-list.ts'
import { MISSING_NAME } from '../fallback-probe.ts'
import { pageOf } from '../follow.ts'
import type { SitePages } from '../site-pages.ts'
import { isFault } from '../tally.ts'
import type { Redirect } from './formats/redirect.ts'
import { UNSURE_HOST } from './formats/vercel.ts'
import { PatternSources, type SamplePair } from './pattern-sources.ts'
import { statusToReplace } from './status.ts'

/** The host and query with which a rule matches. */
type Variant = Pick<URL, 'origin' | 'search'>

/** Each limit on what is tried keeps the number of requests linear. */
const MAX_VARIANTS = 20
const MAX_TAILS = 100

/** Captures the paths in a rule's text, up to where a pattern's syntax starts. */
const PATH_IN_RULE = /(?:https?:\/\/[^/\s]+)?(\/[^\s"',;?#*(:$]*)/g

export class ExistingRules {
  /** The paths that the site's routes and rules name, as sources or as targets. */
  readonly mentionedPaths: string[] = []
  readonly #pages: SitePages
  /** The variants of the rules for a single page, and of the rules that have a pattern. */
  readonly #variantsByPage = new Map<string, Variant[]>()
  readonly #patternVariants = new Map<string, Variant>()
  /** What follows a placeholder in some pattern, such as `shop` for `/:lang/shop`. */
  readonly #tails = new Set([MISSING_NAME])
  /** The sources of the rules for a single page, by each page that the rule's text names. */
  readonly #sourcesByMention = new Map<string, string[]>()
  readonly #patternSamples: SamplePair[] = []
  #patternSources: PatternSources | undefined
  /** The unsure rules of an earlier run that are in vercel.json and still switched off. */
  readonly #switchedOff = new Set<string>()
  #ruleFileLines: Set<string> | undefined

  constructor(pages: SitePages) {
    this.#pages = pages
    const { routes, steps } = pages.site.app.table
    for (const rule of steps.flatMap((step: Step) => step.metadata?.rules ?? [])) this.#add(rule)
    for (const { pattern } of routes) {
      const segments = pattern.split('/')
      const firstPlaceholder = segments.findIndex((segment) => /[:*]/.test(segment))
      if (firstPlaceholder >= 0) this.#addTails(segments, firstPlaceholder)
      this.mentionedPaths.push(pattern)
    }
  }

  /** Whether a lost path works on another host or with some query, which a new rule would end. */
  async worksInSomeVariant(path: string): Promise<boolean> {
    const ownVariants = this.#variantsByPage.get(pageOf({ pathname: path })) ?? []
    const variants = [...ownVariants.slice(0, MAX_VARIANTS), ...this.#patternVariants.values()]
    for (const { origin, search } of variants) {
      if (await this.#works(path + search, origin)) return true
    }
    return false
  }

  /** Whether a pattern such as `/:lang/shop`, or an app's fallback page, may serve part of a folder. */
  async mayServeInside(folder: string): Promise<boolean> {
    if (this.#tails.size > MAX_TAILS) return true
    for (const tail of this.#tails) {
      if (await this.#works(folder + tail)) return true
    }
    return this.worksInSomeVariant(folder + MISSING_NAME)
  }

  /** Whether the site has this unsure rule already, switched off. `text` is the rule as written. */
  hasSwitchedOff({ from, to, query, sure }: Redirect, text: string): boolean {
    if (sure) return false
    const search = new URLSearchParams(
      query.map((pair) => [pair.key, decodeFormText(pair.encodedValue)]),
    )
    this.#ruleFileLines ??= new Set(
      this.#pages.site.parts.rules.flatMap(({ set }) => set.text.split(/\r?\n/)),
    )
    // The line with the reason is left out, because a reason may change from run to run.
    const lines = text.split('\n').filter((line) => !line.startsWith('# Unsure:'))
    return (
      this.#switchedOff.has(`${from} ${search} ${to}`) ||
      lines.every((line) => this.#ruleFileLines?.has(line))
    )
  }

  /**
   * If the site redirects `/a` to the lost `/b`, a new redirect from `/b` to `/c` would make a chain.
   * For that redirect, this method returns a redirect from `/a` straight to `/c`. `onChain` gets
   * each pattern that leads to `/b` from paths that cannot be listed.
   */
  async findShortcuts(redirect: Redirect, onChain: (rule: string) => void): Promise<Redirect[]> {
    const { from, query } = redirect
    if (query.length > 0) return []
    const page = pageOf({ pathname: from })
    const sources: string[] = []
    for (const source of this.#sourcesByMention.get(page) ?? []) {
      if (await this.#findLastStepTo(page, source)) sources.push(source)
    }
    this.#patternSources ??= await PatternSources.learn(this.#patternSamples, this.#pages)
    for (const { rule, paths } of this.#patternSources.find(page)) {
      const steps = []
      for (const path of paths) steps.push(await this.#findLastStepTo(page, path))
      const step = steps.find((step) => step?.end === from) ?? steps.find(Boolean)
      if (step) sources.push(step.source)
      else if (!(paths[0] && (await this.#works(paths[0])))) onChain(rule)
    }
    const shortcuts: Redirect[] = []
    for (const source of sources) {
      if (await this.worksInSomeVariant(source)) continue
      const status = statusToReplace((await this.#pages.follow(source)).hops)
      shortcuts.push({
        ...redirect,
        from: source,
        status,
        reason: `the site redirects it to ${from}`,
      })
    }
    return shortcuts
  }

  /** If a path's redirects end at the lost page, returns the last path before that page, and the end. */
  async #findLastStepTo(
    page: string,
    path: string,
  ): Promise<{ source: string; end: string } | undefined> {
    const { verdict, hops } = await this.#pages.follow(path)
    const paths = hops
      .map(({ url }) => new URL(url).pathname)
      .map((name) => canonicalPath(name) ?? name)
    const end = paths.at(-1) as string
    const source = paths.findLast((pathname) => pageOf({ pathname }) !== page)
    const leadsThere = verdict === 'lost' && hops.length > 1 && pageOf({ pathname: end }) === page
    return leadsThere ? { source: source ?? path, end } : undefined
  }

  /** A rule that sends a whole old domain to another site does not make a lost page work. */
  async #works(path: string, origin?: string): Promise<boolean> {
    const { verdict } = await this.#pages.follow(path, origin)
    return !isFault(verdict) && verdict !== 'elsewhere'
  }

  #add(rule: Rule): void {
    const mentions = Array.from(rule.origin.text.matchAll(PATH_IN_RULE), ([, path = '']) => path)
    const url = this.#sampleUrl(rule, 0)
    if (url?.host === UNSURE_HOST) {
      const source = `${canonicalPath(url.pathname)} ${url.searchParams}`
      for (const target of mentions) this.#switchedOff.add(`${source} ${target}`)
      return
    }
    this.mentionedPaths.push(...mentions)
    if (!url) return
    // A segment is a placeholder if two samples of the rule differ in it.
    const segments = url.pathname.split('/')
    const otherSegments = this.#sampleUrl(rule, 1)?.pathname.split('/') ?? segments
    const firstPlaceholder = segments.findIndex((name, index) => name !== otherSegments[index])
    const isConditional = url.search !== '' || url.origin !== this.#pages.requester.origin

    if (firstPlaceholder >= 0) {
      this.#addTails(segments, firstPlaceholder)
      if (!isConditional) this.#patternSamples.push([url.pathname, otherSegments.join('/')])
      if (isConditional && this.#patternVariants.size < MAX_VARIANTS) {
        this.#patternVariants.set(url.origin + url.search, url)
      }
    } else if (isConditional) {
      addToList(this.#variantsByPage, pageOf(url), url)
    } else {
      const source = canonicalPath(url.pathname) ?? url.pathname
      for (const pathname of mentions)
        addToList(this.#sourcesByMention, pageOf({ pathname }), source)
    }
  }

  #sampleUrl(rule: Rule, variant: number): URL | undefined {
    const sample = sampleRequest(rule, variant)
    return sample && parseUrl((sample.origin ?? this.#pages.requester.origin) + sample.target)
  }

  #addTails(segments: string[], firstPlaceholder: number): void {
    for (let start = firstPlaceholder + 1; start < segments.length; start++) {
      if (segments[start]) this.#tails.add(segments.slice(start).join('/'))
    }
  }
}
