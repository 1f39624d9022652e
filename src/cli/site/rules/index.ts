// Loads a site's rule files into steps for `app.pre()`. Start at `loadRuleFiles`: it has
// rule-sets.ts read the files, calls each format's loader, and makes a `Problem` of each rule
// that does not load.

import type { Files } from '../../../files/types.ts'
import { apacheConfig, htaccess } from '../../../formats/apache/index.ts'
import { caddyRoutes } from '../../../formats/caddy/index.ts'
import { redirectsCsv } from '../../../formats/csv/index.ts'
import { headersFile } from '../../../formats/headers-file.ts'
import { netlifyToml } from '../../../formats/netlify/index.ts'
import { nginxConfig } from '../../../formats/nginx/index.ts'
import { redirectsFile } from '../../../formats/redirects-file.ts'
import type { CountryOption } from '../../../formats/rule-parts/country.ts'
import type { Upstreams } from '../../../formats/upstreams/index.ts'
import { vercelJson } from '../../../formats/vercel/index.ts'
import { type Format, type InvalidRuleReport, type Loader, loadRules } from '../../../site/rules.ts'
import type { FileLocation, InvalidSiteRule, Layout, LoadedRules, Problem } from '../types.ts'
import { rewordServerAdvice } from '../web-server/advice.ts'
import type { Locator } from './locate.ts'
import { readRuleSets, withFileErrors } from './rule-sets.ts'

/** Each format's loader, with the name and the path by which `.preroute/site.js` imports it. */
export const LOADERS: Record<Format, { load: Loader; name: string; from: string }> = {
  csv: { load: redirectsCsv, name: 'redirectsCsv', from: 'preroute/redirects-csv' },
  _headers: { load: headersFile, name: 'headersFile', from: 'preroute/headers-file' },
  _redirects: { load: redirectsFile, name: 'redirectsFile', from: 'preroute/redirects-file' },
  'netlify.toml': { load: netlifyToml, name: 'netlifyToml', from: 'preroute/netlify-toml' },
  'vercel.json': { load: vercelJson, name: 'vercelJson', from: 'preroute/vercel' },
  caddy: { load: caddyRoutes, name: 'caddyRoutes', from: 'preroute/caddy' },
  htaccess: { load: htaccess, name: 'htaccess', from: 'preroute/apache' },
  apache: { load: apacheConfig, name: 'apacheConfig', from: 'preroute/apache' },
  nginx: { load: nginxConfig, name: 'nginxConfig', from: 'preroute/nginx' },
}

/** These keys are no invalid rules. check/platform-code.ts reports the code that they name. */
const EDGE_FUNCTION_KEYS = ['edge_functions', 'build.edge_functions']

// The command does not know the type of the app's `env`, and `never` admits a function for any.
interface RuleFileOptions extends CountryOption<never> {
  /** The published files, for rules that test whether a file exists. */
  files: Files | undefined
  /** The scripts in the published folder, and the app's upstreams, for Apache and nginx. */
  scripts: string[]
  upstreams?: Upstreams<never> | undefined
  locate: Locator
}

/** Loads every rule file of the layout. An invalid rule is skipped, and listed in `invalid`. */
export function loadRuleFiles(
  layout: Layout,
  { files, country, scripts, upstreams, locate }: RuleFileOptions,
): LoadedRules[] {
  return readRuleSets(layout, scripts).map((set) => {
    const invalid: InvalidSiteRule[] = []
    const skipped: InvalidRuleReport[] = []
    const onInvalid = (report: InvalidRuleReport): void => {
      skipped.push(report)
      const source = set.sourceOf(report.file)
      if (source.format === 'netlify.toml' && EDGE_FUNCTION_KEYS.includes(report.place ?? ''))
        return
      // For missing bulk files the loader advises passing an option. The command knows the cause.
      const cause = (report.place === 'bulkRedirectsPath' && source.bulk?.problem) || report.cause
      const problem = invalidRuleProblem({ ...report, cause }, locate(source, report))
      invalid.push({ report, source, problem })
    }
    const step = withFileErrors(set.source, () =>
      loadRules(LOADERS[set.format].load, set, { files, country, upstreams, onInvalid }),
    )
    return { set, step, invalid, skipped }
  })
}

function invalidRuleProblem({ cause, text }: InvalidRuleReport, location: FileLocation): Problem {
  const { fault, fix } = splitCause(cause)
  return {
    kind: 'invalid-rule',
    message: fault === undefined ? 'The rule does not load' : `The rule does not load: ${fault}`,
    mend: fix ? capitalizeFirstWord(rewordServerAdvice(fix)) : 'Correct the rule, or remove it',
    rule: text,
    ...location,
  }
}

// Captures the text before and after the first ": " that is not inside double quotes.
const FAULT_AND_FIX = /^((?:"(?:[^"\\]|\\.)*"|[^"])*?): (.+)$/s

/**
 * Splits a loader's cause, which has the form "what is wrong: what to do". A cause without the
 * colon is only a fix if it starts with "write ", and is otherwise only a fault.
 */
function splitCause(cause: string): { fault?: string; fix?: string } {
  const match = FAULT_AND_FIX.exec(cause)
  if (match) return { fault: match[1], fix: match[2] }
  return cause.startsWith('write ') ? { fix: cause } : { fault: cause }
}

/** Capitalizes a plain first word, and leaves a name such as `file_server` as it is. */
const capitalizeFirstWord = (text: string): string =>
  text.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1))
