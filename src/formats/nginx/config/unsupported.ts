// Says what to do about a directive that cannot be honoured, and whether it is safe to skip.
import { type Directive, flatten, hasEntries } from '../syntax/parse.ts'
import { quoted } from '../syntax/values.ts'
import { namesDefinedBy, namesReadBy } from '../variables/index.ts'

const ADVICE: [RegExp, string][] = [
  [
    /^auth_|^secure_link/,
    'check the request in middleware, such as bearerAuth, and remove this line',
  ],
  [
    /^ssl_verify_client/,
    'have the platform that ends TLS check certificates, and remove this line',
  ],
  [/lua|^js_|^perl/, 'move the script into a route or middleware of the app'],
  [/^(?:stream|mail|rtmp)$/, 'only HTTP is served here, so keep that part on nginx'],
  [/^ssi|^add_(?:before|after)_body|^xslt|^image_filter/, 'do this when the site is built'],

  [/^geoip/, 'read the country in a step of your own'],
]

export function unsupportedCause(name: string): string {
  const advice = ADVICE.find(([pattern]) => pattern.test(name))?.[1]
  return `${quoted(name)} is not supported: ${advice ?? 'check its spelling, remove it, or do its work in a route or middleware'}`
}

const CONTROLS_ACCESS =
  /^(?:allow|deny|satisfy|internal|include|limit_except|limit_req|limit_req_zone|client_max_body_size|valid_referers|set_real_ip_from|ssl_verify_client|ssl_reject_handshake|listen|server_name)$|^(?:auth|secure_link|real_ip|modsecurity|js_|perl|Sec|(?:access|rewrite|server_rewrite)_by_)/

const refuses = ({ name, args }: Directive): boolean =>
  name === 'return' && /^[4-9$]/.test(args[0] ?? '')

/**
 * Returns a test of whether skipping a directive could let in a request that nginx refuses. That
 * includes the directives that set a variable on which a refusal depends.
 */
export function createAccessTest(
  all: Directive[],
  isKnown: (name: string) => boolean,
): (directive: Directive) => boolean {
  const deciding = new Set<string>()
  const decidesItself = (directive: Directive): boolean =>
    CONTROLS_ACCESS.test(directive.name) ||
    refuses(directive) ||
    (directive.block !== undefined && directive.problem !== undefined) ||
    (directive.block !== undefined && !hasEntries(directive) && !isKnown(directive.name)) ||
    namesDefinedBy(directive).some((name) => deciding.has(name))
  const decides = (directive: Directive): boolean => flatten([directive]).some(decidesItself)

  const readers = all.filter(({ name }) =>
    /^(?:if|set|map|geo|auth_basic|limit_req_zone)$/.test(name),
  )
  for (let known = -1; known < deciding.size; ) {
    known = deciding.size
    for (const name of readers.filter(decides).flatMap(namesReadBy)) deciding.add(name)
  }
  const isOtherProtocol = ({ name, problem }: Directive): boolean =>
    !problem && /^(?:stream|mail|rtmp)$/.test(name)
  return (directive) => !isOtherProtocol(directive) && decides(directive)
}
