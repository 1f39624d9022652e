// Every error has the shape { errors: { field: [message] } }.
import { HttpError } from 'preroute'
import { json } from 'preroute/respond'
import { ValidationError } from 'preroute/validate'

export function errorAnswer(error: unknown): Response {
  if (error instanceof ValidationError && error.issues.length > 0) {
    const errors: Record<string, string[]> = {}
    for (const { path, message } of error.issues) {
      ;(errors[String(path.at(-1) ?? 'body')] ??= []).push(message)
    }
    return json({ errors }, 422)
  }
  if (error instanceof HttpError) {
    return json({ errors: { request: [error.message] } }, error.status, error.headers)
  }
  console.error(error)
  return json({ errors: { request: ['Something went wrong'] } }, 500)
}

export const inOurShape = { onRefuse: errorAnswer }

export function fail(status: number, message: string): never {
  throw new HttpError(status, message)
}
