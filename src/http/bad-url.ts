import { HttpError } from './http-error.ts'

export function malformed(): never {
  throw new HttpError(400, 'Malformed URL')
}

export function tooLong(): never {
  throw new HttpError(414, 'URL Too Long')
}
