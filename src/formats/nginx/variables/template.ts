// A template is an argument with variables in it, such as `https://$host$request_uri`.
//
// Besides its text, a filled template has a shape: the same text with REQUEST_TEXT in place of all that
// the client chose. Redirects and proxies read from the shape which host the config itself names.

import { setVariable } from '../../../rules/passes/scope.ts'
import { escapeMarkup } from '../../web-server/listing.ts'
import type { ServerScope } from '../../web-server/site-files.ts'

/** As much of a request's state as templates need. A variable's `read` may ask for the whole NginxScope. */
export interface VariableScope extends ServerScope {
  /** The shape of each variable that the config has set. */
  shapes: Map<string, string> | undefined
}

export interface Variable {
  /** In lower case, without the `$`. For a numbered capture it is the digit. */
  name: string
  read(scope: VariableScope): string
  /** The client cannot put text of its own into the value. */
  isTrusted?: boolean
}

export type Template = readonly (string | Variable)[]

/** A config cannot contain this character. */
export const REQUEST_TEXT = '\0'

/** Fills in the variables. `encode` may change the value of each. */
export function fill(
  template: Template,
  scope: VariableScope,
  encode?: (value: string, variable: Variable) => string,
): string {
  let text = ''
  for (const part of template) {
    if (typeof part === 'string') text += part
    else text += encode ? encode(part.read(scope), part) : part.read(scope)
  }
  return text
}

export const shapeOf = (template: Template, scope: VariableScope): string =>
  fill(template, scope, (value, { name, isTrusted }) =>
    isTrusted || value === '' ? value : (scope.shapes?.get(name) ?? REQUEST_TEXT),
  )

/** Fills in a template for an HTML or XML page, in which text from the request must stay text. */
export const fillAsMarkup = (template: Template, scope: VariableScope): string =>
  fill(template, scope, (value, variable) =>
    shapeOf([variable], scope).includes(REQUEST_TEXT) ? escapeMarkup(value) : value,
  )

/** Gives a variable the value of a template, and returns that value. */
export function assign(scope: VariableScope, name: string, template: Template): string {
  const value = fill(template, scope)
  const shape = isLiteral(template) ? value : shapeOf(template, scope)
  setVariable(scope, name, value)
  scope.shapes ??= new Map()
  scope.shapes.set(name, shape)
  return value
}

export const isLiteral = (template: Template): boolean =>
  template.every((part) => typeof part === 'string')

/** Returns the text before the first variable. */
export const literalStart = ([first]: Template): string => (typeof first === 'string' ? first : '')
