// The parser's position in a pattern.

/** A mistake in a pattern. The message reads "what is wrong: what to do". */
export class PatternError extends Error {}

export function refuse(problem: string): never {
  throw new PatternError(problem)
}

export class Reader {
  readonly #pattern: string
  #position = 0

  constructor(pattern: string) {
    this.#pattern = pattern
  }

  /** The next character, or '' at the end. */
  peek(): string {
    return this.#pattern.charAt(this.#position)
  }

  /** Takes the next character, or returns '' at the end. */
  next(): string {
    return this.#pattern.charAt(this.#position++)
  }

  /** Takes the text if it comes next. */
  skip(text: string): boolean {
    if (!this.#pattern.startsWith(text, this.#position)) return false
    this.#position += text.length
    return true
  }

  /** Matches a sticky RegExp at the position, without moving on. */
  look(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#position
    return sticky.exec(this.#pattern)
  }

  /** Takes what a sticky RegExp matches at the position. */
  take(sticky: RegExp): RegExpExecArray | null {
    const match = this.look(sticky)
    if (match) this.#position += match[0].length
    return match
  }
}
