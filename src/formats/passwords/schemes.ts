// Recognises the hash on a line of a password file, or says why it cannot be used.
import { rejectRule } from '../reading/invalid-rule.ts'
import { BCRYPT_COSTS, parseBcrypt } from './bcrypt.ts'
import type { PasswordHash } from './hash.ts'

/** The server whose file it is. They differ in the hashes that they know. */
export type Server = 'apache' | 'nginx'

const SET_AGAIN = 'set the password again with "htpasswd -B FILE NAME"'

/** Throws a RuleError, which never quotes the hash, unless passwords can be checked against it. */
export function parseHash(text: string, _server: Server): PasswordHash {
  const hash = parseBcrypt(text) ?? rejectRule(`its hash is of an unknown kind: ${SET_AGAIN}`)
  if (hash.cost < BCRYPT_COSTS.least || hash.cost > BCRYPT_COSTS.most)
    rejectRule(`its cost is out of range: ${SET_AGAIN}`)
  return hash
}
