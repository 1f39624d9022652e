// Works out which requests have to run the Worker, and why. Cloudflare's asset server can send
// every other file with the same result, and for free. In an uncertain case, a file needs the
// Worker.
import { assetUrlPath } from '../../files/binding.ts'
import { urlPathOf } from '../../files/file-paths.ts'
import { addressesOf } from '../../files/pages.ts'
import { uncompressedPath } from '../../files/precompressed.ts'
import { typeByExtension } from '../../files/send.ts'
import type { Table } from '../../router/table.ts'
import type { Step } from '../../steps/metadata.ts'
import { ANY_METHOD } from '../../tree/tree.ts'
import type { LoadedSite } from '../site/types.ts'
import { isWebServer } from '../site/web-server/detect.ts'
import { createRuleFinder } from './rule-finder.ts'

/** Why one file needs the Worker. */
export interface WorkerNeed {
  /** A phrase for messages, such as "the route /api/*" or "a player needs ranges of it". */
  cause: string
  /**
   * True if the site's rules or code may act on the file, so that bypassing them is an error. False
   * if the asset server would only serve the file differently.
   */
  isRequired: boolean
}

export interface WorkerNeeds {
  /** Names something that may act on every request, such as "the middleware auth". */
  forEveryRequest: string | undefined
  /** Says why a published file needs the Worker, apart from `forEveryRequest`. */
  forFile(path: string): WorkerNeed | undefined
  /** Names the rule or route that may act on a URL path at which there is no file. */
  forMissingFile(urlPath: string): string | undefined
}

export const PAGE_CAUSE = 'it is a page, which has several addresses'

/** @param entry The module that wrangler deploys. */
export function analyzeWorkerNeeds(site: LoadedSite, entry: string | undefined): WorkerNeeds {
  const { table } = site.app
  const siteSteps = new Set<unknown>(site.parts.rules.map(({ step }) => step))
  const finders = table.steps.map((step: Step) => ({
    findRule: createRuleFinder(step.metadata?.rules ?? []),
    // A step that the app added itself may have been given other files than the published ones.
    seesPublishedFiles: siteSteps.has(step),
  }))
  // One notFound handler is always there: the one that serves the site's files.
  const hasRoutes = table.routes.length + table.guards.length > 0 || table.notFounds.length > 1

  function describeRuleAt(urlPath: string, { hasFile }: { hasFile: boolean }): string | undefined {
    for (const { findRule, seesPublishedFiles } of finders) {
      const rule = findRule(urlPath, hasFile && seesPublishedFiles)
      if (!rule) continue
      const { file, line } = site.locate(rule.origin)
      return `the rule at ${file}${line ? `:${line}` : ''}`
    }
    return undefined
  }

  return {
    forEveryRequest: describeGlobalCode(site, entry),
    forMissingFile: (urlPath) =>
      describeRuleAt(urlPath, { hasFile: false }) ?? describeRouteAt(table, urlPath),
    forFile(path): WorkerNeed | undefined {
      const cause =
        describeRuleAt(urlPathOf(path), { hasFile: true }) ??
        (hasRoutes ? describeRouteForFile(table, path) : undefined)
      if (cause) return { cause, isRequired: true }
      const difference = describeServingDifference(path)
      return difference ? { cause: difference, isRequired: false } : undefined
    },
  }
}

/**
 * Lists the URL paths of a file. There are two if preroute and the asset server escape its name
 * differently, as with `/a@2x.png` and `/a%402x.png`. Each of them redirects to its own spelling.
 */
export const urlSpellingsOf = (path: string): string[] =>
  /^[\w./*-]*$/.test(path) ? [path] : [...new Set([urlPathOf(path), assetUrlPath(path)])]

/** Names code that runs for every request and whose effect the command cannot predict. */
function describeGlobalCode(
  { app, layout, parts }: LoadedSite,
  entry: string | undefined,
): string | undefined {
  const { steps, middleware, notFounds } = app.table
  if (parts.appState !== 'exported' || entry !== layout.settings.app)
    return "the Worker's own code, which preroute cannot see,"
  if (parts.caddy) return "Caddy's routes"
  // Besides its rules, such a config sets the type and the caching of every file.
  if (isWebServer(layout.platform)) return `the ${layout.platform} config`
  // Rules and health checks say which paths they affect, and trusting a proxy affects no file.
  const step = steps.find(
    ({ metadata }: Step) => !metadata?.rules && !metadata?.trustsProxy && !metadata?.probes,
  )
  if (step) return `the step ${step.name || 'without a name'}`
  // The last layer of the app's notFound serves the files, so the layers before it run for each
  // file.
  const notFoundLayers = notFounds.find(({ groupPrefix }) => !groupPrefix)?.layers() ?? []
  const [layer] = [...middleware, ...notFoundLayers.slice(0, -1)]
  return layer && `the middleware ${layer.name || 'without a name'}`
}

/**
 * Looks for a route or guard at every address of a file, since the file gets the guards of them
 * all.
 */
function describeRouteForFile(table: Table, path: string): string | undefined {
  const names = new Set(
    [path, uncompressedPath(path)].flatMap((name) => [name, name.toLowerCase()]),
  )
  return [...names]
    .flatMap(addressesOf)
    .flatMap((address) => [urlPathOf(address), assetUrlPath(address)])
    .map((urlPath) => describeRouteAt(table, urlPath))
    .find(Boolean)
}

// The pattern of the app's own notFound handler. A group's has the group's prefix in front.
const FALLBACK_PATTERN = '/*?'

/** Names the route, guard, health check or group's notFound handler that matches the path. */
function describeRouteAt(
  { routeFor, guards, fallbackFor, steps }: Table,
  urlPath: string,
): string | undefined {
  const route = routeFor(ANY_METHOD, urlPath)
  if (route) return `the route ${route.pattern}`
  const guard = guards.find((candidate) => candidate.matchPath(urlPath))
  if (guard) return `the middleware for ${guard.pattern.replace(/\?$/, '')}`
  if (steps.some(({ metadata }: Step) => metadata?.probes?.paths.includes(urlPath)))
    return 'the health check'
  const { pattern = FALLBACK_PATTERN } = fallbackFor(urlPath) ?? {}
  if (pattern === FALLBACK_PATTERN) return undefined
  return `the notFound handler of ${pattern.slice(0, -FALLBACK_PATTERN.length)}`
}

/** Says why the asset server would not serve this file as preroute does, if that is so. */
function describeServingDifference(path: string): string | undefined {
  if (/\.html?$/.test(path)) return PAGE_CAUSE
  const type = typeByExtension(path)
  if (!type) return 'Cloudflare would send it without a type'
  if (/^(?:video|audio)\/|\/mp4$/.test(type)) return 'a player needs ranges of it'
  if (urlSpellingsOf(path).length > 1)
    return 'Cloudflare would redirect to another spelling of its name'
  return undefined
}
