import { after } from '../../http/answer.ts'
import { named } from '../../router/link.ts'
import type { Context, Middleware } from '../../router/types.ts'
import {
  admit,
  challenge,
  checkAuthOptions,
  credentialsOf,
  equalsSecret,
  refuseSecrets,
  type Verdict,
} from './shared.ts'

type Tokens = string | readonly string[]

/** Give `token` or `verify`. */
export interface BearerAuthOptions<Env = unknown, User = true> {
  /** The valid token or tokens, or a function that takes them from `c.env`. The user is `true`. */
  token?: Tokens | ((c: Context<Env>) => Tokens | Promise<Tokens>)
  /** Returns the user, or nothing to refuse. */
  verify?(token: string, c: Context<Env>): Verdict<User> | Promise<Verdict<User>>
  /** Default: `'Restricted'`. */
  realm?: string
}

const isBearerToken = (value: unknown): boolean =>
  typeof value === 'string' && /^[\w.~+/-]+=*$/.test(value)

/** Bearer tokens (RFC 6750). Puts the user into `c.state.user`. */
export function bearerAuth<Env = unknown, User = true>(
  options: BearerAuthOptions<Env, User>,
): Middleware<Env, { user: User }> {
  checkAuthOptions('bearerAuth', options, 'token')
  const { token, verify, realm = 'Restricted' } = options
  if (!token === !verify) {
    refuseSecrets('bearerAuth', 'give either a token that is not empty, or verify')
  }
  const fixed = token && typeof token !== 'function' ? [token].flat() : undefined
  if (fixed && !(fixed.length > 0 && fixed.every(isBearerToken))) {
    refuseSecrets(
      'bearerAuth',
      'write each token with letters, digits and -._~+/ only, and perhaps = at the end',
    )
  }
  const scheme = `Bearer realm="${realm}"`

  return named('bearerAuth', (context, next) => {
    const c = context as Context<Env>
    const sent = credentialsOf(c, 'bearer')
    if (sent === undefined) return challenge(401, scheme)
    if (!isBearerToken(sent)) return challenge(400, `${scheme}, error="invalid_request"`)
    const known = typeof token === 'function' ? token(c) : fixed
    // `filter` compares with every token, where `some` would stop at the right one.
    const isAmong = (tokens: Tokens | undefined): boolean =>
      [tokens].flat().filter((it) => equalsSecret(sent, it ?? '')).length > 0
    const verdict = verify ? verify(sent, c) : after(known, isAmong)
    return admit(c, verdict, next, () => challenge(401, `${scheme}, error="invalid_token"`))
  })
}
