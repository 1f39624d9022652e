import { invalid } from '../config/invalid.ts'
import { isToken } from '../config/options.ts'

const COMMON_METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH']

export function refuseMethod(method: unknown): never {
  return invalid('method', method, 'use one like "GET"')
}

/** The method in upper case. Throws for a value that is no method. */
export function canonicalMethod(method: unknown): string {
  // Runtimes make the string anew for each request, and a constant is quicker to look up.
  for (const name of COMMON_METHODS) if (name === method) return name
  return isToken(method) ? method.toUpperCase() : refuseMethod(method)
}
