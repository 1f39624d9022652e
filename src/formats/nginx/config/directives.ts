// Gathers the table of supported directives, and checks a directive against its entry.
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ADDRESS_DIRECTIVES } from '../access/addresses.ts'
import { AUTH_REQUEST_DIRECTIVES } from '../access/auth-request.ts'
import { ACCESS_DIRECTIVES } from '../access/index.ts'
import { LIMIT_DIRECTIVES } from '../access/limits.ts'
import { REFERER_DIRECTIVES } from '../access/referers.ts'
import { ROOT_DIRECTIVES } from '../content/disk-paths.ts'
import { FILE_DIRECTIVES } from '../content/files.ts'
import { TRY_FILES_DIRECTIVES } from '../content/try-files.ts'
import { LOCATION_DIRECTIVES } from '../locations/load.ts'
import { PROXY_DIRECTIVES } from '../proxy/pass.ts'
import { PROXY_REQUEST_DIRECTIVES } from '../proxy/request.ts'
import { PROXY_RESPONSE_DIRECTIVES } from '../proxy/response.ts'
import { TYPE_DIRECTIVES } from '../response/content-type.ts'
import { ERROR_PAGE_DIRECTIVES } from '../response/error-page.ts'
import { EXPIRES_DIRECTIVES } from '../response/expires.ts'
import { HEADER_DIRECTIVES } from '../response/headers.ts'
import { REDIRECT_DIRECTIVES } from '../response/redirect.ts'
import { SUB_FILTER_DIRECTIVES } from '../response/sub-filter.ts'
import { IF_DIRECTIVES } from '../rewrite/if.ts'
import { RETURN_DIRECTIVES } from '../rewrite/return.ts'
import { REWRITE_DIRECTIVES } from '../rewrite/rewrite.ts'
import { SCRIPT_DIRECTIVES } from '../rewrite/script.ts'
import { SERVER_DIRECTIVES } from '../servers/listen.ts'
import type { Directive } from '../syntax/parse.ts'
import { GEO_DIRECTIVES } from '../variables/geo.ts'
import { MAP_DIRECTIVES } from '../variables/map.ts'
import type { Block } from './block.ts'
import { isHarmless, isTurnedOff } from './harmless.ts'
import type { DirectiveType, Loader } from './loader.ts'
import { unsupportedCause } from './unsupported.ts'

export const DIRECTIVES: ReadonlyMap<string, DirectiveType> = new Map(
  [
    SERVER_DIRECTIVES,
    LOCATION_DIRECTIVES,
    MAP_DIRECTIVES,
    GEO_DIRECTIVES,
    SCRIPT_DIRECTIVES,
    REWRITE_DIRECTIVES,
    RETURN_DIRECTIVES,
    IF_DIRECTIVES,
    LIMIT_DIRECTIVES,
    ACCESS_DIRECTIVES,
    AUTH_REQUEST_DIRECTIVES,
    ADDRESS_DIRECTIVES,
    REFERER_DIRECTIVES,
    ROOT_DIRECTIVES,
    TRY_FILES_DIRECTIVES,
    FILE_DIRECTIVES,
    PROXY_DIRECTIVES,
    PROXY_REQUEST_DIRECTIVES,
    PROXY_RESPONSE_DIRECTIVES,
    ERROR_PAGE_DIRECTIVES,
    REDIRECT_DIRECTIVES,
    TYPE_DIRECTIVES,
    HEADER_DIRECTIVES,
    EXPIRES_DIRECTIVES,
    SUB_FILTER_DIRECTIVES,
  ].flatMap((types) => Object.entries(types)),
)

/** Loads one directive into a block, or rejects it. */
export function loadDirective(directive: Directive, block: Block, loader: Loader): void {
  const { name, args, problem } = directive
  if (problem) rejectRule(problem)
  const type = DIRECTIVES.get(name)
  if (!type) {
    if (isHarmless(name)) refuseSwallowedDirective(directive)
    else if (!isTurnedOff(args)) rejectRule(unsupportedCause(name))
    return
  }
  const { within = ['http', 'server', 'location'], args: [fewest, most] = [1, 1] } = type
  // An `if` directly in a server may hold only what `rewrite` and its kin may stand in.
  const isInServerIf = block.kind === 'if' && block.parent?.kind === 'server'
  if (
    !within.includes(block.kind) ||
    (isInServerIf && !/^(?:rewrite|return|set|break)$/.test(name))
  ) {
    const places = within.filter((kind) => kind !== block.kind).join(' or ')
    rejectRule(`it is not allowed in this ${block.kind} block: move it into ${places}`)
  }
  if (args.length < fewest) rejectRule(`it has too few arguments: give it at least ${fewest}`)
  if (args.length > most) {
    rejectRule(`it has too many arguments: give it at most ${most}, or add a missing ";" or quotes`)
  }
  if (type.hasBlock && !directive.block) rejectRule('it has no block: add { … } after it')
  if (!type.hasBlock && directive.block) {
    rejectRule('it takes no block: add a missing ";", or put a pattern with braces in quotes')
  }
  // The port of `listen ${PORT}` does not matter here, so that placeholder needs no value.
  if (name !== 'listen') loader.variables.refusePlaceholders(args)
  type.load(directive, block, loader)
}

/** Without its semicolon, `gzip on` takes the `deny all` on the next line as further arguments. */
function refuseSwallowedDirective({ name, args, block }: Directive): void {
  const swallowed = args.slice(1).find((word) => /^(?:deny|internal|auth_basic|return)$/.test(word))
  const hasStrayBlock = block && name !== 'events' && name !== 'charset_map'
  if (hasStrayBlock || swallowed) rejectRule('it runs into the next directive: add the missing ";"')
}
