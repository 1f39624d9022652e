import { invalid } from '../config/invalid.ts'
import { isToken } from '../config/options.ts'

export function refuseMethod(method: unknown): never {
  return invalid('method', method, 'use one like "GET"')
}

/** The method in upper case. Throws for a value that is no method. */
export function canonicalMethod(method: unknown): string {
  // Runtimes make the string anew for each request, and a constant is quicker to look up.
  if (method === 'GET') return 'GET'
  if (method === 'POST') return 'POST'
  if (method === 'PUT') return 'PUT'
  if (method === 'DELETE') return 'DELETE'
  if (method === 'PATCH') return 'PATCH'
  return isToken(method) ? method.toUpperCase() : refuseMethod(method)
}
