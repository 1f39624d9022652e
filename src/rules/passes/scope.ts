// The state of one request in a web server's config. A format extends it with members of its own.
//
// Web servers match and insert bytes, so all text here is a byte string (see url/bytes.ts). That
// includes `path` and `captures`, which are percent-encoded in the other formats. `path` is the
// text that the current block's patterns search, and the format sets it before it runs a block.
import { addVary } from '../../http/headers.ts'
import { withinUrlLimit } from '../built-path.ts'
import { readRequestHeader } from '../request-values.ts'
import type { Scope } from '../scope.ts'

export interface PassScope extends Scope {
  /** The decoded path of the current pass. */
  uri: string
  /** The query of the current pass, still encoded and without its `?`. Undefined if it has none. */
  query: string | undefined
  /** How often the request has started over. */
  restarts: number
  /** The number of the rule that fired last in the current block, or -1. */
  lastFired: number
  /** Apache's environment variables, or nginx's variables. It is created on first use. */
  variables: Map<string, string> | undefined
  /** The request headers that the response depends on. It is created on first use. */
  varyNames: Set<string> | undefined
}

export const getVariable = (scope: PassScope, name: string): string | undefined =>
  scope.variables?.get(name)

/** Sets a variable. The value's length is limited, because a rule can double it on every pass. */
export function setVariable(scope: PassScope, name: string, value: string): void {
  scope.variables ??= new Map()
  scope.variables.set(name, withinUrlLimit(scope.c, value))
}

/**
 * Reads a request header on which the response may depend, and notes its name for `Vary`. A cache
 * in front of the site would otherwise give one visitor's redirect to all others.
 */
export function readVaryingHeader(scope: PassScope, name: string): string | null {
  // Caches already tell hosts apart.
  if (name.toLowerCase() !== 'host') {
    scope.varyNames ??= new Set()
    scope.varyNames.add(name)
  }
  return readRequestHeader(scope, name)
}

/** Adds the headers that `readVaryingHeader` has read to a response's `Vary`. */
export function writeVary({ varyNames }: PassScope, headers: Headers): void {
  if (varyNames) addVary(headers, [...varyNames])
}
