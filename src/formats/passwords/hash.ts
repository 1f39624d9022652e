/** One account's stored hash. */
export interface PasswordHash {
  scheme: Scheme
  /** How much work a check takes, in the scheme's own unit, such as rounds. */
  cost: number
  matches(password: string): boolean
  /** The same check with pauses for other requests. Only the slow schemes have it. */
  matchesWithPauses?(password: string): Promise<boolean>
}

/** A way of hashing passwords, such as bcrypt. */
export interface Scheme {
  /**
   * Returns hashes that match no password, and that bring the work of a check up to `highestCost`.
   * `spentCost` is that of the account's own hash, if the account exists and uses this scheme.
   */
  decoys(highestCost: number, spentCost: number | undefined): PasswordHash[]
}

/** Compares two hashes in a time that does not depend on where they differ. */
export function isSameHash(computed: string, stored: string): boolean {
  let difference = computed.length ^ stored.length
  for (let i = 0; i < computed.length; i++) {
    difference |= computed.charCodeAt(i) ^ stored.charCodeAt(i)
  }
  return difference === 0
}

/** Creates a scheme in which all hashes cost the same. `compute` does the work of one check. */
export function fixedCostScheme(compute: (password: string) => unknown): Scheme {
  const scheme: Scheme = {
    decoys: (_, spentCost) => (spentCost === undefined ? [decoy] : []),
  }
  const decoy: PasswordHash = {
    scheme,
    cost: 1,
    matches(password): boolean {
      compute(password)
      return false
    },
  }
  return scheme
}
