// Says why a directive is refused, and reports it. A refused directive that may control access is
// never just skipped: its section is closed, so that everything it covers gets 403.
import { invalidRuleError } from '../../reading/documents.ts'
import { callOnInvalid, RuleError } from '../../reading/invalid-rule.ts'
import type { InvalidDirective } from '../../web-server/options.ts'
import { type Directive, everyDirective } from '../syntax/directives.ts'
import { type Context, listDirective } from './context.ts'

const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [
    /^(?:ssi|xbithack)|^(?:add|set)outputfilter|^(?:substitute|filter|extfilter|proxyhtml)/,
    "a response's body is never changed here: make the change when you build the site, or in a middleware",
  ],
  [
    /^check(?:spelling|caseonly)/,
    'misspelled URLs are not corrected here: add a Redirect for each old spelling',
  ],
  [
    /^(?:wsgi|passenger|jk|perl|lua|dav)/,
    'programs do not run here: run the program elsewhere, and send its requests there with ProxyPass',
  ],
  [
    /^(?:virtual(?:documentroot|scriptalias)|userdir)/,
    'the folder cannot depend on the host or the user: write a <VirtualHost> or an Alias for each',
  ],
  [/^action$/, 'a script cannot be put in front of files here: use a RewriteRule that leads to it'],
  [/^proxyrequests/, 'a forward proxy cannot run here: write ProxyRequests Off'],
  [/^(?:<macro|use$)/, 'macros are not expanded: write out each use'],
  [
    /^(?:auth|ssl|sec|oidc|shib|cas|ldap|session)/,
    'this kind of access control does not run here: use AuthType Basic, Require ip, or a middleware',
  ],
]

export const refusalOf = ({ name }: Directive): string =>
  REFUSALS.find(([names]) => names.test(name))?.[1] ??
  'the directive is not known: correct its spelling, or remove it and do its work in a middleware'

const ACCESS_NAME =
  /^<?(?:req(?!uestheader)|order|allow(?:methods)?$|deny|satisfy|auth|limit|ssl|sec|oidc|shib|cas|ldap|session|include|use$|action$|macro|define)/
// Rules that give an error status, since a 404 or a 503 can hide a file as well as a 403 does.
const REFUSING_RULE =
  /^rewriterule\s.*[[,\s](?:f|forbidden|g|gone|r(?:edirect)?=[45]\d\d)\s*(?:[,\]]|$)|^redirect(?:match)?\s+"?(?:[45]\d\d|gone)|^\S+\s+(?:all\s+denied|from\s|valid-user)/i
// Lines that set a variable, which an access rule may test.
const SETS_VARIABLE = /^(?:setenvif|browsermatch|rewriterule\s.*[[,\s]e(?:nv)?=)/i
const TESTS_VARIABLE = /\benv\b/i
// Lines that decide whether a later RewriteRule fires: a setting, a misspelled name, or a map's use.
const STEERS_RULES = /^rewrite(?!(?:rule|cond|base|map)[ \t])|^rewritecond\s.*\$\{/i
// The parent's rules, which this line would bring in, may refuse requests.
const INHERITS_RULES = /^rewriteoptions\s.*inherit/i

const hasRefusingRule = (source: string): boolean =>
  source.split(/[\r\n]/).some((line) => REFUSING_RULE.test(line.trim()))

function mayControlAccess(directive: Directive, { source }: Context): boolean {
  return [...everyDirective([directive])].some(
    ({ name, text, syntaxError }) =>
      syntaxError !== undefined ||
      ACCESS_NAME.test(name) ||
      REFUSING_RULE.test(text) ||
      INHERITS_RULES.test(text) ||
      (SETS_VARIABLE.test(text) && TESTS_VARIABLE.test(source)) ||
      (STEERS_RULES.test(text) && hasRefusingRule(source)),
  )
}

/** Reports what a directive's parser has thrown. Without `onInvalid`, it throws a TypeError. */
export function reportInvalid(error: unknown, directive: Directive, context: Context): void {
  if (!(error instanceof RuleError)) throw error
  const { line, text } = directive
  // Text that was copied from a web page often has these, and they look like spaces.
  const cause = text.includes('\u00a0')
    ? 'it has a no-break space: type a plain space instead'
    : error.message
  const report: InvalidDirective = { file: context.file, line, text, cause }
  const { onInvalid } = context.load.options
  if (!onInvalid) throw invalidRuleError(report)
  if (mayControlAccess(directive, context)) {
    report.deniesAccess = true
    context.section.closedBy ??= listDirective(context, directive)
  }
  callOnInvalid(onInvalid, report)
}

/** Runs a check once the whole config has been read. It may call `rejectRule`. */
export function checkAtEnd(context: Context, directive: Directive, check: () => void): void {
  context.load.finalChecks.push(() => {
    try {
      check()
    } catch (error) {
      reportInvalid(error, directive, context)
    }
  })
}
