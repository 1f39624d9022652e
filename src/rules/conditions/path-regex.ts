import { compactCopy } from '../compact.ts'
import type { Clue } from '../index/clue.ts'
import type { Regex } from '../regex/compile.ts'
import { requiredText } from '../regex/required-text.ts'
import { matchSkeleton, type Skeleton } from '../regex/skeleton.ts'
import type { Scope } from '../scope.ts'
import type { Condition, Wanted } from './condition.ts'

/** The pattern is found in the canonical path. Its groups are the captures, by their numbers. */
export class PathRegex implements Condition {
  readonly #regex: Regex
  // The skeleton's parts, here rather than behind one more pointer.
  readonly #text: string
  readonly #shared: RegExp | undefined

  constructor(regex: Regex, skeleton?: Skeleton) {
    this.#regex = regex
    this.#text = compactCopy(skeleton?.text ?? '')
    this.#shared = skeleton?.shared
  }

  test(scope: Scope): boolean {
    let match = this.#shared && matchSkeleton(this.#text, this.#shared, scope.path)
    if (match === undefined) match = this.#regex.find(scope.path, 0)
    if (match) scope.captures = match
    return match !== null
  }

  clues(): Clue[] {
    return requiredText(this.#regex)
  }

  describe(): Wanted {
    return { kind: 'path-regex', regex: this.#regex }
  }
}
