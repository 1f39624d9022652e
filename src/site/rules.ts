// Turns a site's rule files into steps. The commands and the generated `.preroute/site.js` both load
// their rules here, so that every loader gets the same options in both.

import type { Files } from '../files/types.ts'
import type { CsvColumns } from '../formats/csv/header.ts'
import { PRECOMPILED } from '../formats/reading/precompiled.ts'
import type { CountryOption } from '../formats/rule-parts/country.ts'
import type { Upstreams } from '../formats/upstreams/option.ts'
import type { Layer } from '../router/layer.ts'
import type { Middleware } from '../router/types.ts'
import type { Precompiled } from '../steps/metadata.ts'
import { assumeHost } from './assumed-host.ts'
import { type WebServerSite, withScripts } from './web-server.ts'

/** `apache` is a server's config, and `htaccess` is a site that has only such files. */
export type Format =
  | '_redirects'
  | '_headers'
  | 'netlify.toml'
  | 'vercel.json'
  | 'caddy'
  | 'csv'
  | 'htaccess'
  | 'apache'
  | 'nginx'

/** The arguments for one call of a loader. They are plain data, so that a build can write them out. */
export interface RuleSet {
  format: Format
  /** The contents of the rule file. */
  text: string
  /** In a built site, this takes the place of the text if the loader supports it. */
  precompiled?: Precompiled
  options: {
    dialect?: 'netlify' | 'cloudflare'
    columns?: CsvColumns
    /** The text of the `_redirects` file that goes with a `netlify.toml`. */
    redirects?: string
    /** The text of the `_headers` file that goes with a `netlify.toml`. */
    headers?: string
    /** The text of each file that `bulkRedirectsPath` of a `vercel.json` names, by its path. */
    bulkRedirects?: Record<string, string>
    /** The text of each `.htaccess`, by its folder. The rest are options of Apache and nginx too. */
    htaccess?: Record<string, string>
    includes?: Record<string, string>
    env?: Record<string, string> | undefined
    upstreams?: Record<string, string> | undefined
    root?: string | undefined
    port?: number | undefined
  }
  /** Set for Apache and nginx. */
  server?: WebServerSite | undefined
}

/** What any of the loaders passes to `onInvalid` for a rule that does not load. */
export interface InvalidRuleReport {
  /** The name of the rule's file, such as `_redirects`, from a loader that reports it. */
  file?: string
  line?: number | undefined
  /** The rule's position in a JSON or TOML document, such as `redirects[3]`. */
  place?: string
  text: string
  cause: string
  /** Apache's and nginx's loaders set this for a directive that controls access. */
  deniesAccess?: true
}

/**
 * `redirectsFile`, `netlifyToml` or another loader. The caller passes it in, so that a site bundles
 * only the formats that it uses.
 */
export type Loader = (file: never, options: never) => Middleware

interface LoadOptions extends CountryOption<never> {
  files: Files | undefined
  proxyTimeout?: number | undefined
  /** The app's entries, which win over those of the rule set. */
  upstreams?: Upstreams<never> | undefined
  onInvalid(invalidRule: InvalidRuleReport): void
}

// Caddy's `try_files` does not load without a source of files, so a site with none gets this one.
const NO_FILES: Files = { find: () => undefined }

/** Calls the loader with the rule set, and returns its step. */
export function loadRules(
  load: Loader,
  { format, text, options, precompiled, server }: RuleSet,
  { files, country, proxyTimeout, upstreams, onInvalid }: LoadOptions,
): Middleware {
  const forServer = {
    files: files && server?.scripts.length ? withScripts(files, server.scripts) : files,
    upstreams: { ...options.upstreams, ...upstreams },
    proxyTimeout,
  }
  // A loader throws for an option that it does not know, so each gets only its own.
  const optionsByFormat: Record<Format, object> = {
    csv: { [PRECOMPILED]: precompiled },
    _headers: {},
    _redirects: { files, country, proxyTimeout },
    'netlify.toml': { files, country, proxyTimeout },
    'vercel.json': { files, country, proxyTimeout },
    caddy: { files: files ?? NO_FILES, proxyTimeout },
    htaccess: forServer,
    apache: forServer,
    nginx: forServer,
  }
  // The loader of `.htaccess` files takes them in place of a text.
  const { htaccess, ...otherOptions } = options
  const [file, ownOptions] = format === 'htaccess' ? [htaccess, otherOptions] : [text, options]
  const step = load(
    file as never,
    { ...ownOptions, ...optionsByFormat[format], onInvalid } as never,
  )
  return server?.assumption ? (assumeHost(step as Layer, server.assumption) as Middleware) : step
}

/** Identifies an invalid rule within its rule set, as in `netlify.toml 12 redirects[3]`. */
export function invalidRuleId({ file, line, place }: InvalidRuleReport): string {
  return [file, line, place].filter((part) => part !== undefined).join(' ')
}
