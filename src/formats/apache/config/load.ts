// Hands each directive to its parser, and reports those that cannot be loaded.
import { textToBytes } from '../../../url/bytes.ts'
import { rejectRule, rejectUndecodedBytes } from '../../reading/invalid-rule.ts'
import { ACCESS_DIRECTIVES, accessContainers } from '../modules/access/index.ts'
import { ALIAS_DIRECTIVES } from '../modules/alias.ts'
import { AUTOINDEX_DIRECTIVES } from '../modules/autoindex.ts'
import { CORE_DIRECTIVES } from '../modules/core.ts'
import { DIR_DIRECTIVES } from '../modules/dir.ts'
import { ENV_DIRECTIVES } from '../modules/env.ts'
import { ERROR_DIRECTIVES } from '../modules/error-document.ts'
import { EXPIRES_DIRECTIVES } from '../modules/expires.ts'
import { HEADER_DIRECTIVES } from '../modules/headers.ts'
import { MIME_DIRECTIVES } from '../modules/mime.ts'
import { PROXY_DIRECTIVES } from '../modules/proxy.ts'
import { REVERSE_DIRECTIVES } from '../modules/proxy-reverse.ts'
import { REDIRECT_DIRECTIVES } from '../modules/redirect.ts'
import { REWRITE_DIRECTIVES } from '../modules/rewrite/index.ts'
import type { Directive } from '../syntax/directives.ts'
import { sectionContainers } from './containers.ts'
import type { Context, DirectiveParser } from './context.ts'
import { isPassedOver } from './passed-over.ts'
import { preprocessorDirectives } from './preprocessor.ts'
import { refusalOf, reportInvalid } from './refusals.ts'

const PARSERS = new Map<string, DirectiveParser>(
  [
    preprocessorDirectives(loadDirectives),
    sectionContainers(loadDirectives),
    accessContainers(loadDirectives),
    ACCESS_DIRECTIVES,
    ALIAS_DIRECTIVES,
    CORE_DIRECTIVES,
    DIR_DIRECTIVES,
    AUTOINDEX_DIRECTIVES,
    ENV_DIRECTIVES,
    ERROR_DIRECTIVES,
    EXPIRES_DIRECTIVES,
    HEADER_DIRECTIVES,
    MIME_DIRECTIVES,
    PROXY_DIRECTIVES,
    REDIRECT_DIRECTIVES,
    REVERSE_DIRECTIVES,
    REWRITE_DIRECTIVES,
  ].flatMap((directives) => Object.entries(directives)),
)

export function loadDirectives(
  directives: readonly Directive[] | undefined,
  context: Context,
): void {
  for (const directive of directives ?? []) {
    try {
      loadDirective(directive, context)
    } catch (error) {
      reportInvalid(error, directive, context)
    }
  }
}

function loadDirective(directive: Directive, context: Context): void {
  if (directive.syntaxError) rejectRule(directive.syntaxError)
  const parse = PARSERS.get(directive.name)
  if (parse) parse(readArguments(directive, context), context, directive)
  else if (!isPassedOver(directive)) rejectRule(refusalOf(directive))
}

/** Returns the arguments as bytes, with each `${NAME}` filled in. */
function readArguments({ args }: Directive, { load, isHtaccess }: Context): string {
  rejectUndecodedBytes(args)
  const bytes = textToBytes(args)
  if (!bytes.includes('${')) return bytes
  return bytes.replace(/\$\{(\w+)\}/g, (placeholder, name: string) => {
    // In a folder's file it is nearly always a slip for `%{NAME}`, which Apache leaves as it is.
    const value = load.defined.get(name) ?? (isHtaccess ? placeholder : undefined)
    return value ?? rejectRule(`${placeholder} has no value: pass it in the env option`)
  })
}
