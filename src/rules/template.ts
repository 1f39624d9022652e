// Text with holes for parts of the request. What fills a hole is never expanded again.
import { decodeLeniently } from '../url/decode.ts'
import { pathToQuery } from '../url/encode.ts'
import type { Scope } from './scope.ts'

export type Read = (scope: Scope) => string

/** A part of the request. */
export interface Value {
  /** Percent-encoded as in a path, so that no byte is lost on the way anywhere. */
  read: Read
  /** What it gives in a path instead, for a value that is URL text already. */
  inPath?: Read
  /** The query that it carries after a `?`. */
  search?: Read
  /** The pairs that it gives where a query key would stand. */
  pairs?: Read
}

/** A value, or the slot of a capture. */
export type Hole = Value | number

export type Template = readonly (string | Hole)[]

/** How a hole's text is written for the place where it lands. */
export type Landing = (hole: Hole, scope: Scope) => string

export const encoded: Landing = (hole, scope) =>
  typeof hole === 'number' ? (scope.captures[hole] ?? '') : hole.read(scope)

export const inPath: Landing = (hole, scope) =>
  typeof hole === 'object' && hole.inPath ? hole.inPath(scope) : encoded(hole, scope)

export const inQuery: Landing = (hole, scope) => pathToQuery(encoded(hole, scope))

export const asText: Landing = (hole, scope) => decodeLeniently(encoded(hole, scope))

export function fill(template: Template, scope: Scope, landing: Landing): string {
  let text = ''
  for (const part of template) text += typeof part === 'string' ? part : landing(part, scope)
  return text
}

export const isLiteral = (template: Template): boolean =>
  template.every((part) => typeof part === 'string')
