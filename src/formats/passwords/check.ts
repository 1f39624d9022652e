// Checks passwords against the hashes of a list of accounts. A check may take a second by design,
// and a browser sends its password with every request, so the verdicts are cached.
import { HttpError } from '../../http/http-error.ts'
import { canShareWorkBetweenRequests } from '../../runtime/shared-work.ts'
import type { Credentials } from './credentials.ts'
import type { PasswordHash, Scheme } from './hash.ts'

/** For correct and for wrong credentials each, so that guesses cannot push out the real users. */
const MAX_CACHED = 1000

/** How many checks may wait for their turn. Further requests get 429. */
const MAX_WAITING = 32

/** Returns a function that tells whether credentials are those of an account. */
export function createPasswordCheck(
  hashes: Map<string, PasswordHash>,
): (credentials: Credentials) => Promise<boolean> {
  const highestCosts = new Map<Scheme, number>()
  for (const { scheme, cost } of hashes.values()) {
    highestCosts.set(scheme, Math.max(highestCosts.get(scheme) ?? 0, cost))
  }
  const accepted = new Set<string>()
  const rejected = new Set<string>()
  const pending = new Map<string, Promise<boolean>>()
  let secret: string | undefined

  function remember(key: string, isCorrect: boolean): boolean {
    const cache = isCorrect ? accepted : rejected
    // A Set keeps its order, so the first key is the oldest.
    if (cache.size >= MAX_CACHED) cache.delete(cache.values().next().value as string)
    cache.add(key)
    return isCorrect
  }

  return async ({ name, password }) => {
    // The cache holds salted digests, and no passwords. workerd has no random numbers at start-up.
    secret ??= crypto.randomUUID()
    const key = await digest(`${secret}${name}:${password}`)
    if (accepted.has(key)) return true
    if (rejected.has(key)) return false

    const candidates = hashesToTry(hashes.get(name), highestCosts)
    if (!canShareWorkBetweenRequests()) {
      return remember(
        key,
        candidates.some((hash) => hash.matches(password)),
      )
    }
    // Requests that arrive together with the same credentials wait for one check.
    const verdict =
      pending.get(key) ??
      enqueue(() => matchesAny(password, candidates))
        .then((isCorrect) => remember(key, isCorrect))
        .finally(() => pending.delete(key))
    pending.set(key, verdict)
    return verdict
  }
}

/**
 * Returns the account's hash, followed by decoys that match no password. A wrong password then always
 * takes as long as the costliest hash of each scheme, so its duration does not tell which names exist.
 */
function hashesToTry(
  own: PasswordHash | undefined,
  highestCosts: Map<Scheme, number>,
): PasswordHash[] {
  const decoys = [...highestCosts].flatMap(([scheme, highestCost]) =>
    scheme.decoys(highestCost, own?.scheme === scheme ? own.cost : undefined),
  )
  return own ? [own, ...decoys] : decoys
}

async function matchesAny(password: string, hashes: PasswordHash[]): Promise<boolean> {
  for (const hash of hashes) {
    if (await (hash.matchesWithPauses ?? hash.matches)(password)) return true
  }
  return false
}

let lastInQueue: Promise<unknown> = Promise.resolve()
let waiting = 0

/** Runs one check at a time. A check pauses now and then, so other requests are still served. */
function enqueue(check: () => Promise<boolean>): Promise<boolean> {
  if (waiting >= MAX_WAITING) {
    throw new HttpError(429, 'Too Many Requests', { headers: { 'retry-after': '10' } })
  }
  waiting++
  const verdict = lastInQueue.then(check).finally(() => waiting--)
  lastInQueue = verdict.catch(() => {})
  return verdict
}

async function digest(text: string): Promise<string> {
  const bytes = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text))
  return String.fromCharCode(...new Uint8Array(bytes))
}
