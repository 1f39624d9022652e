// `add_header`, and the values of headers in general.
import { addVary } from '../../../http/headers.ts'
import { escapeBytes } from '../../../url/bytes.ts'
import { ownList } from '../config/block.ts'
import { ALSO_IN_IF, type DirectiveTypes, type Loader, setting } from '../config/loader.ts'
import type { Header } from '../config/settings.ts'
import type { NginxScope } from '../scope.ts'
import type { Directive } from '../syntax/parse.ts'
import { parseChoice, parseFlag, parseHeaderName } from '../syntax/values.ts'
import { fill } from '../variables/template.ts'

/** The runtime sets these itself, and a wrong value would break the connection. */
export const FRAMING_HEADER: RegExp =
  /^(?:connection|content-length|keep-alive|te|transfer-encoding|upgrade|expect)$/

export function parseHeader(directive: Directive, { variables }: Loader): Header {
  const [name = '', value = '', flag] = directive.args
  return {
    directive,
    name: parseHeaderName(name),
    // A long policy is often written over several lines.
    value: variables.parse(value.replace(/[\r\n]\s*/g, ' ')),
    isAlways: flag !== undefined && parseChoice(flag, 'always') === 'always',
  }
}

/** Escapes control characters, so that a decoded path cannot split a header. */
export const toHeaderValue = (bytes: string): string =>
  escapeBytes(bytes, /[^\t -~\x80-\xff]/g, 'upper')

export const fillHeader = ({ value }: Header, scope: NginxScope): string =>
  toHeaderValue(fill(value, scope))

export const HEADER_DIRECTIVES: DirectiveTypes = {
  add_header: {
    within: ALSO_IN_IF,
    args: [2, 3],
    load(directive, block, loader) {
      const header = parseHeader(directive, loader)
      ownList(block, 'headers').push(header)
    },
  },
  etag: setting('sendsEtag', parseFlag),
}

export function addHeaders(scope: NginxScope, headers: Headers, isSuccess: boolean): void {
  for (const header of scope.block.settings.headers ?? []) {
    const { name, isAlways } = header
    if (!(isSuccess || isAlways) || FRAMING_HEADER.test(name)) continue
    const value = fillHeader(header, scope)
    if (name === 'etag' || name === 'last-modified') headers.delete(name)
    if (value === '') continue
    // nginx sends a second `Content-Type`, and browsers then use that one.
    if (name === 'content-type') headers.set(name, value)
    else if (name === 'vary') addVary(headers, value.split(/ *, */))
    else headers.append(name, value)
  }
}
