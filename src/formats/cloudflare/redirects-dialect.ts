// This folder says how Cloudflare reads its two rule files: `_redirects` here, and `_headers` in
// `headers-dialect.ts`. The parsers that take these dialects are in `../redirects-syntax` and
// `../headers-syntax`.

import type { RuleWarning } from '../../rules/rule.ts'
import { rejectRule } from '../reading/invalid-rule.ts'
import type { RedirectsDialect } from '../redirects-syntax/dialect.ts'
import {
  canonicalSourcePath,
  type RedirectFields,
  type RedirectSource,
} from '../redirects-syntax/fields.ts'
import { parseCloudflareShape } from './placeholders.ts'

/** How Cloudflare reads a `_redirects` file, whose lines are `source target [status]`. */
export const CLOUDFLARE_REDIRECTS: RedirectsDialect = {
  defaultStatus: 302,
  allowsErrorStatus: false,
  allowsOpenOrigins: false,
  allowsProxy: false,
  ignoresTrailingSlash: false,
  mergesSlashes: true,
  ignoresRewriteQuery: true,
  parseFields,
  isShadowedByContent,
}

// A path that ends in `/index` or `/index.html`.
const INDEX_PAGE = /^\/(?:.*\/)?index(?:\.html)?$/

// A path that ends in `/404`, `/404/`, `/404.html` or `/404/index.html`.
const NOT_FOUND_PAGE = /\/404(?:\/|(?:\/index)?\.html)?$/

const FRAGMENT_IS_IGNORED: RuleWarning = {
  kind: 'unmatchable-source',
  problem: 'has a fragment in its source. Clients never send one, so it fires for the whole page',
  fix: 'Take the fragment out, or remove the line',
}

function parseFields(tokens: string[]): RedirectFields {
  const [from = '', to = '', status] = tokens
  if (tokens.length < 2 || tokens.length > 3)
    rejectRule('write "source target" and perhaps a status')
  if (/^404!?$/.test(status ?? '') && from.endsWith('/*') && NOT_FOUND_PAGE.test(to)) {
    rejectRule(
      'Cloudflare has no rules with the status 404, and sends the nearest 404.html without one: remove the line. On Workers, set not_found_handling to "404-page"',
    )
  }
  if (status?.endsWith('!')) {
    rejectRule('"!" is Netlify\'s; on Cloudflare every rule is forced, so leave it out')
  }
  if (/^http:/i.test(to)) rejectRule('Cloudflare takes no http:// target: use https://')
  return { source: parseSource(from), to, status, forced: false, conditions: [] }
}

function parseSource(text: string): RedirectSource {
  if (/^[a-z]+:\/\//i.test(text)) {
    rejectRule('on Cloudflare a source is a path; only Netlify takes a URL')
  }
  const hasFragment = text.includes('#')
  const path = canonicalSourcePath(hasFragment ? text.slice(0, text.indexOf('#')) : text)
  const names: string[] = []
  const shape = parseCloudflareShape(path, names)
  const warnings = hasFragment ? [FRAGMENT_IS_IGNORED] : undefined
  return { site: undefined, path, shapes: [shape], query: [], names, warnings }
}

/**
 * On Cloudflare a rule wins over a file. The exception is a single-page app's fallback, such as
 * `/* /index.html 200`: Cloudflare drops that rule, so the site's files are still served.
 */
function isShadowedByContent({ source, to }: RedirectFields, hasFiles: boolean): boolean {
  return hasFiles && source.path.endsWith('/*') && INDEX_PAGE.test(to)
}
