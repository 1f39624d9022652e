// Basic authentication against an htpasswd file, for Apache and nginx:
//
//   const file = parsePasswordFile(text, 'apache')     // once for each file, at start-up
//   for (const problem of file.problems) report(problem)
//   andThen(file.authenticate(headers), (user) =>      // a name, or undefined
//     user === undefined ? refuse(401, { 'www-authenticate': basicChallenge(realm) }) : proceed(user))
//
// This file reads the lines, and schemes.ts recognises each hash. Every scheme has a file that
// implements hash.ts. check.ts checks a password, with a cache and a queue. Caddy imports check.ts,
// bcrypt.ts and credentials.ts directly, which keeps the other schemes out of its bundle.
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { type InvalidLine, RuleError } from '../reading/invalid-rule.ts'
import { createPasswordCheck } from './check.ts'
import { readCredentials } from './credentials.ts'
import type { PasswordHash } from './hash.ts'
import { parseHash, type Server } from './schemes.ts'

export { basicChallenge } from './credentials.ts'

/** The limit of `openssl passwd`, and above that of `htpasswd`. Longer passwords cost more to hash. */
const MAX_PASSWORD_BYTES = 256

export interface PasswordFile {
  /**
   * The lines that let nobody in, with their numbers in the password file. Each `text` has the
   * user's name and never the hash. The other lines still work.
   */
  problems: InvalidLine[]
  /**
   * Returns the name of the user whom the `Authorization` header logs in, or undefined. Without
   * credentials it returns at once. It rejects with a 429 HttpError if too many logins are waiting.
   */
  authenticate(headers: Headers): string | undefined | Promise<string | undefined>
}

/** Reads lines of the form `name:hash` or `name:hash:comment`. It throws for none of them. */
export function parsePasswordFile(text: string, server: Server): PasswordFile {
  const problems: InvalidLine[] = []
  const hashes = new Map<string, PasswordHash>()
  const names = new Set<string>()
  const lines = text.replace(/^\uFEFF/, '').split(/\r?\n/)
  for (const [index, written] of lines.entries()) {
    if (written.trim() === '' || written.trimStart().startsWith('#')) continue
    // Only Apache ignores the spaces around a line, and repeated colons.
    const [name = '', hash] =
      server === 'apache' ? written.trim().split(/:+/, 2) : written.split(':', 2)
    const line = index + 1
    if (hash === undefined || name === '') {
      // The line is not quoted, because it may be a password.
      problems.push({ line, text: '…', cause: 'it is not an account: write it as name:hash' })
      continue
    }
    // Both servers stop at a user's first line, even if its hash is of no use.
    if (names.has(name)) continue
    names.add(name)
    try {
      hashes.set(name, parseHash(hash, server))
    } catch (error) {
      if (!(error instanceof RuleError)) throw error
      problems.push({ line, text: `${name.slice(0, 100)}:…`, cause: error.message })
    }
  }

  const checkPassword = createPasswordCheck(hashes)
  return {
    problems,
    authenticate(headers): undefined | Promise<string | undefined> {
      const credentials = readCredentials(headers)
      if (!credentials || utf8ToBytes(credentials.password).length > MAX_PASSWORD_BYTES) {
        return undefined
      }
      return checkPassword(credentials).then((isCorrect) =>
        isCorrect ? credentials.name : undefined,
      )
    },
  }
}
