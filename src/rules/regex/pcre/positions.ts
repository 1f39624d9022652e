// The tests that search.ts makes at a position of the text.
import type { Anchor, Backreference } from './tree.ts'

const WORD_CHARACTER = /\w/

export function isAt(anchor: Anchor, text: string, position: number): boolean {
  switch (anchor) {
    case 'start':
      return position === 0
    case 'end':
      return position === text.length
    case 'last-line-end':
      return position === text.length || (position === text.length - 1 && text[position] === '\n')
    case 'line-start':
      // No line starts after a line feed that ends the text.
      return position === 0 || (position < text.length && text[position - 1] === '\n')
    case 'line-end':
      return position === text.length || text[position] === '\n'
    default: {
      const isAfterWord = WORD_CHARACTER.test(text.charAt(position - 1))
      const isBoundary = isAfterWord !== WORD_CHARACTER.test(text.charAt(position))
      return isBoundary === (anchor === 'word-boundary')
    }
  }
}

/** For each position, how many bytes in a row from there on are in the table. */
export function runLengths(table: Uint8Array, text: string): Uint32Array {
  const lengths = new Uint32Array(text.length + 1)
  for (let i = text.length - 1; i >= 0; i--) {
    if (table[text.charCodeAt(i)]) lengths[i] = (lengths[i + 1] as number) + 1
  }
  return lengths
}

/**
 * Compares the text of the group with the text at the position. Returns its length if they are
 * equal, and otherwise minus the number of bytes that were compared. An unset group never matches.
 */
export function lengthOfRepeatedText(
  { groups, ignoresCase }: Backreference,
  marks: number[],
  text: string,
  position: number,
): number {
  const group = groups.find((number) => (marks[2 * number + 1] as number) >= 0)
  if (group === undefined) return -1
  const start = marks[2 * group] as number
  const length = (marks[2 * group + 1] as number) - start
  if (position + length > text.length) return -1
  for (let i = 0; i < length; i++) {
    const wanted = text.charCodeAt(start + i)
    const found = text.charCodeAt(position + i)
    if (wanted !== found && !(ignoresCase && toLowerCase(wanted) === toLowerCase(found)))
      return -1 - i
  }
  return length
}

/** Changes ASCII letters only. */
export const toLowerCase = (byte: number): number =>
  byte >= 0x41 && byte <= 0x5a ? byte + 32 : byte
