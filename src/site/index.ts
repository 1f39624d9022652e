// This folder adds a site, meaning published files and rule files, to a Router. `rules.ts` turns the
// rule files into steps, and `assemble.ts` adds the steps and the files to the app. The commands call
// those two directly. A deployed app reaches them through `createSite` below, so start here.

import { checkOptions } from '../config/checks.ts'
import { aDuration, aFunction, anObject } from '../config/expectations.ts'
import { isSafeFilePath } from '../files/file-paths.ts'
import { folderFiles } from '../files/folder.ts'
import { manifestFiles } from '../files/manifest.ts'
import type { Files } from '../files/types.ts'
import type { CountryOption } from '../formats/rule-parts/country.ts'
import type { Upstreams } from '../formats/upstreams/option.ts'
import type { Router } from '../router/router.ts'
import { isWorkerd } from '../runtime/platform.ts'
import { assemble } from './assemble.ts'
import { DEFINITION_VERSION, type SiteDefinition } from './definition.ts'
import { type InvalidRuleReport, invalidRuleId, loadRules } from './rules.ts'

/** The options of `withSite`. */
export interface WithSiteOptions<Env = unknown> extends CountryOption<Env> {
  /**
   * How many milliseconds the upstream of a proxy rule has to start its response. After that the
   * client gets a 504. Default: as on the site's platform.
   */
  proxyTimeout?: number
  /**
   * For Apache and nginx: an origin or a handler for each upstream that the config names, or for
   * `php`. These entries win over those of `upstreams` in preroute.json.
   */
  upstreams?: Upstreams<Env>
}

/** The exports of `.preroute/site.js`, the module that `preroute build` generates. */
export interface BuiltSite {
  /**
   * Adds the site to the app, and returns the app. The site's rules run after the app's own `pre`
   * steps and before its routes. The site's files are served where no route matches.
   *
   * @example
   * ```ts
   * import { Router } from 'preroute'
   * import { withSite } from './.preroute/site.js'
   *
   * const app = new Router().get('/api/ping', () => new Response('pong'))
   * export default withSite(app)
   * ```
   */
  withSite<App extends { fetch: unknown; pre: unknown }, Env = unknown>(
    app: App,
    options?: WithSiteOptions<Env>,
  ): App
  /** The published files, for a route of your own that calls `serveFiles`. */
  files: Files
}

/**
 * Creates the exports of `.preroute/site.js` from the data that `preroute build` wrote there. Only
 * that generated module should call this function. In your app, import `withSite` from the module.
 *
 * @throws {TypeError} If the module was built by an incompatible version of preroute.
 */
export function createSite(definition: { version: number }): BuiltSite {
  if (definition?.version !== DEFINITION_VERSION) {
    throw new TypeError('.preroute/site.js is from another version of preroute: run preroute build')
  }
  const { rules, serving, caddy, manifest } = definition as SiteDefinition
  const files = openFiles(definition as SiteDefinition)
  return {
    files,
    withSite(app, options = {}) {
      checkOptions('withSite', options, {
        country: aFunction,
        proxyTimeout: aDuration,
        upstreams: anObject,
      })
      const servedFiles = manifest ? files : undefined
      const steps = rules.map(({ load, skipped, ...ruleSet }) =>
        loadRules(load, ruleSet, { ...options, files: servedFiles, onInvalid: skipOnly(skipped) }),
      )
      assemble(app as unknown as Router, { steps, files: servedFiles, serving, caddy })
      return app
    },
  }
}

/** Returns the published files: from the assets binding on Workers, and from disk elsewhere. */
function openFiles({ binding, manifest, moduleUrl }: SiteDefinition): Files {
  if (isWorkerd() || !manifest) return manifestFiles(binding, manifest ?? [])
  // The manifest is not used here, so that a running server still finds the files after a rebuild.
  return folderFiles(new URL('assets', moduleUrl), isSafeFilePath)
}

/**
 * Returns an `onInvalid` that skips the invalid rules that the build has reported, and throws for
 * any other. Nobody has reviewed such a rule, and it might control access.
 */
function skipOnly(skippedIds: string[]): (invalidRule: InvalidRuleReport) => void {
  const skipped = new Set(skippedIds)
  return (invalidRule) => {
    const id = invalidRuleId(invalidRule)
    if (skipped.has(id)) return
    throw new TypeError(
      `The rule at ${id} of .preroute/site.js does not load (${invalidRule.cause}): run preroute build`,
    )
  }
}
