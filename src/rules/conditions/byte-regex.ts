// The condition of Apache's and nginx's patterns. In those formats `scope.path` is not a canonical
// path but a decoded byte string (see url/bytes.ts). It may lack the leading slash, as in a
// folder's .htaccess, or be a whole URL.
import type { Prefilter } from '../index/prefilter.ts'
import type { Match, Regex } from '../regex/compile.ts'
import { PcreRegex } from '../regex/pcre/index.ts'
import type { Scope } from '../scope.ts'
import type { Condition, ConditionDescription } from './condition.ts'

export interface ByteRegexOptions {
  /** Stores the groups. The condition itself leaves the scope's captures alone. */
  onMatch?(scope: Scope, match: Match): void
  /** Called when the pattern is tried and fails, but not when the index skips the rule. */
  onMiss?(scope: Scope): void
  /** The bytes of a request's path that come before `scope.path`, such as `/blog/`. */
  samplePrefix?: string
}

/** Matches if a pattern from `compilePcre` is found in `scope.path`. */
export const byteRegex = (regex: Regex, options: ByteRegexOptions = {}): Condition =>
  new ByteRegex(regex, options)

class ByteRegex implements Condition {
  readonly #regex: Regex
  readonly #options: ByteRegexOptions

  constructor(regex: Regex, options: ByteRegexOptions) {
    this.#regex = regex
    this.#options = options
  }

  test(scope: Scope): boolean {
    const match = this.#regex.find(scope.path, 0)
    if (match) this.#options.onMatch?.(scope, match)
    else this.#options.onMiss?.(scope)
    return match !== null
  }

  prefilters(): Prefilter[] {
    return this.#regex instanceof PcreRegex ? this.#regex.prefilters() : []
  }

  describe(): ConditionDescription {
    return { kind: 'byte-regex', regex: this.#regex, prefix: this.#options.samplePrefix ?? '' }
  }
}
