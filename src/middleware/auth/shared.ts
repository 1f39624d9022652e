import { aFunction } from '../../config/expectations.ts'
import { checkOptions, type Expectation, isObject } from '../../config/options.ts'
import { type Answer, after } from '../../http/answer.ts'
import type { Context, Next } from '../../router/types.ts'

/** What `verify` returns: the user, or nothing to refuse. */
export type Verdict<User> = User | false | null | undefined

const aRealm: Expectation = [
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

/** Lets any value through under `secretName`, because `checkOptions` would quote a bad one. */
export function checkAuthOptions(owner: string, options: unknown, secretName: string): void {
  if (!isObject(options)) refuseSecrets(owner, 'use an object')
  checkOptions(owner, options, { [secretName]: [() => true, ''], verify: aFunction, realm: aRealm })
}

/** Goes on with the user in `c.state`, or refuses if the verdict names none. */
export const admit = (c: Context, verdict: unknown, next: Next, refuse: () => Response): Answer =>
  after<unknown, Response>(verdict, (user) => {
    if (!user) return refuse()
    Object.assign(c.state, { user })
    return next()
  })
