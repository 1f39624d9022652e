// bcrypt, as `htpasswd -B` and `caddy hash-password` write it: `$2y$`, the cost, a salt and a digest.

// The browser build is the one without a `node:` import.
import { compare, compareSync } from 'bcrypt-ts/browser'
import type { PasswordHash, Scheme } from './hash.ts'

const BCRYPT_HASH = /^\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}$/

/** Each step of the cost doubles the work. Caddy's default is 14, and 18 takes many seconds. */
export const BCRYPT_COSTS = { least: 4, most: 18 } as const

/** Returns undefined for any other text. The caller must compare the cost with `BCRYPT_COSTS`. */
export function parseBcrypt(text: string): PasswordHash | undefined {
  const cost = BCRYPT_HASH.exec(text)?.[1]
  return cost === undefined ? undefined : bcryptHash(text, Number(cost))
}

const bcryptHash = (text: string, cost: number): PasswordHash => ({
  scheme: bcrypt,
  cost,
  matches: (password) => compareSync(password, text),
  matchesWithPauses: (password) => compare(password, text),
})

const bcrypt: Scheme = {
  decoys(highestCost, spentCost): PasswordHash[] {
    if (spentCost === undefined) return [decoy(highestCost)]
    // For the costs 10 and 12, the work is 2^10 + 2^10 + 2^11, which equals 2^12.
    return Array.from({ length: highestCost - spentCost }, (_, step) => decoy(spentCost + step))
  },
}

// The last character of a real hash has two unused bits, which are zero. In `9` they are not.
const decoy = (cost: number): PasswordHash =>
  bcryptHash(`$2a$${String(cost).padStart(2, '0')}$${'.'.repeat(52)}9`, cost)
