import type { Expectation } from '../../router/options.ts'
import type { Context } from '../../router/types.ts'

/** What `verify` returns: the user, or nothing to refuse. */
export type Verdict<User> = User | false | null | undefined

export const aRealm: Expectation = [
  (value) => typeof value === 'string' && /^[ !#-[\]-~]+$/.test(value),
  'printable ASCII without quotes or backslashes',
]

/** Its time depends on the length of what was sent, and not on where the two differ. */
export function equalsSecret(sent: string, secret: string): boolean {
  let difference = sent.length ^ secret.length
  for (let i = 0; i < sent.length; i++) {
    difference |= sent.charCodeAt(i) ^ secret.charCodeAt(i % secret.length)
  }
  return difference === 0 && secret !== ''
}

/** What follows the scheme in `Authorization`. Undefined for no header or another scheme. */
export function credentialsOf(c: Context, scheme: string): string | undefined {
  const header = c.request.headers.get('authorization') ?? ''
  const [name = ''] = header.split(' ', 1)
  return name.toLowerCase() === scheme ? header.slice(name.length).trim() : undefined
}

export const challenge = (status: 400 | 401, text: string): Response =>
  new Response(status === 400 ? 'Malformed credentials' : 'Unauthorized', {
    status,
    headers: { 'www-authenticate': text },
  })

/** A secret must not reach a log through an error message, so this one quotes no value. */
export function refuseSecrets(owner: string, mend: string): never {
  throw new TypeError(`Invalid ${owner} options: ${mend}`)
}

export const ANYTHING: Expectation = [() => true, '']
