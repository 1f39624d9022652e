// Caddy's `authentication` handler, which the Caddyfile's `basic_auth` becomes:
//
//   { "handler": "authentication", "providers": { "http_basic": {
//       "accounts": [{ "username": "ann", "password": "$2a$14$…" }], "realm": "staff" } } }
//
// accounts.ts reads the accounts, and formats/passwords checks a password against them.
// spellings.ts makes the route's matchers cover every address of a file.
import { oneOf } from '../../../../config/checks.ts'
import { anObject, aString } from '../../../../config/expectations.ts'
import { andThen } from '../../../../http/maybe-promise.ts'
import type { Action } from '../../../../rules/actions/action.ts'
import type { Condition } from '../../../../rules/conditions/condition.ts'
import { requestHeadersOf } from '../../../../rules/request-values.ts'
import { copyCaptures } from '../../../../rules/scope.ts'
import { textToPath } from '../../../../url/convert.ts'
import { createPasswordCheck } from '../../../passwords/check.ts'
import { readCredentials } from '../../../passwords/credentials.ts'
import { type ConfigContext, USER_SLOT } from '../../config-context.ts'
import { ConfiguredError } from '../../errors/error.ts'
import { IGNORED, readFields } from '../../fields.ts'
import { invalidConfig } from '../../invalid-place.ts'
import { assignSlot } from '../../parse-context.ts'
import { encodeHeaderValue } from '../headers/values.ts'
import { parseAccounts } from './accounts.ts'

interface BasicProvider {
  accounts?: unknown
  hash?: { algorithm?: unknown }
  realm?: string
}

/** The action refuses the request, and the condition matches unless the client has logged in. */
export function parseAuthentication(
  json: unknown,
  context: ConfigContext,
): { action: Action; condition: Condition } {
  const { accounts, realm } = readProvider(json)
  const checkPassword = createPasswordCheck(parseAccounts(accounts))
  const userSlot = assignSlot(USER_SLOT, context)
  const quotedRealm = encodeHeaderValue(realm || 'restricted').replace(/["\\]/g, '\\$&')
  const headers = { 'www-authenticate': `Basic realm="${quotedRealm}"` }
  return {
    condition: {
      test(scope) {
        const credentials = readCredentials(requestHeadersOf(scope))
        if (!credentials) return true
        return andThen(checkPassword(credentials), (isCorrect) => {
          if (!isCorrect) return true
          const captures = copyCaptures(scope.captures)
          captures[userSlot] = textToPath(credentials.name)
          scope.captures = captures
          return false
        })
      },
    },
    action: {
      run(): never {
        throw new ConfiguredError(401, 'not authenticated', { headers })
      },
      describe: () => ({ kind: 'answer', status: 401 }),
    },
  }
}

function readProvider(json: unknown): BasicProvider {
  const { providers = {} } = readFields<{ providers?: Record<string, unknown> }>(
    'authentication',
    json,
    { providers: anObject },
  )
  const names = Object.keys(providers)
  if (names.join() !== 'http_basic') {
    const fix = 'only http_basic is supported. Put a guard of your own before this step'
    invalidConfig('authentication providers', names, fix)
  }
  const provider = readFields<BasicProvider>('basic_auth', providers.http_basic, {
    // `parseAccounts` checks these without quoting them.
    accounts: IGNORED,
    hash: anObject,
    realm: aString,
    // There is always a cache.
    hash_cache: IGNORED,
  })
  const { algorithm = 'bcrypt' } = provider.hash ?? {}
  if (algorithm !== 'bcrypt') {
    const fix = 'hash the passwords again with "caddy hash-password --algorithm bcrypt"'
    invalidConfig('basic_auth algorithm', algorithm, fix)
  }
  readFields('basic_auth hash', provider.hash ?? {}, { algorithm: oneOf('bcrypt') })
  return provider
}
