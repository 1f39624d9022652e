import { invalid } from '../config/invalid.ts'
import { isToken } from '../config/options.ts'

const COMMON_METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH']

export function refuseMethod(method: unknown): never {
  return invalid('method', method, 'use one like "GET"')
}

/** The method in upper case. Throws for a value that is no method. */
export function canonicalMethod(method: unknown): string {
  // Runtimes make the string anew for each request, and a constant is quicker to look up.
  const common = COMMON_METHODS.find((name) => name === method)
  if (common) return common
  return isToken(method) ? method.toUpperCase() : refuseMethod(method)
}
