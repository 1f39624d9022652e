// All that the command prints goes through here, so that no text from a file can steer a terminal.
import process from 'node:process'

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const

/** A piece of a line. */
export type Piece = string | false | undefined | { text: string; colour: keyof typeof COLOURS }

const tint =
  (colour: keyof typeof COLOURS) =>
  (text: string): Piece => ({ text, colour })

type Tint = (text: string) => Piece
export const bold: Tint = tint('bold')
export const dim: Tint = tint('dim')
export const red: Tint = tint('red')
export const green: Tint = tint('green')
export const yellow: Tint = tint('yellow')

// Control codes, line breaks, and what turns the direction of text.
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

export const printable = (text: string): string =>
  text.replaceAll('\t', ' ').replace(UNSAFE, escaped)

function printer(stream: NodeJS.WriteStream): (...pieces: Piece[]) => void {
  const hasColour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  const show = (piece: Piece): string => {
    if (typeof piece !== 'object') return printable(piece || '')
    const text = printable(piece.text)
    return hasColour ? `\x1b[${COLOURS[piece.colour]}m${text}\x1b[0m` : text
  }
  return (...pieces) => void stream.write(`${pieces.map(show).join('')}\n`)
}

/** Prints one line of the result. */
export const print: (...pieces: Piece[]) => void = printer(process.stdout)

/** Prints one line beside the result, which a pipe does not get. */
export const remark: (...pieces: Piece[]) => void = printer(process.stderr)

/** JSON escapes only some of what is unsafe. */
export function printJson(value: unknown): void {
  const json = JSON.stringify(value, null, 2)
  process.stdout.write(`${json.replace(UNSAFE, (it) => (it === '\n' ? it : escaped(it)))}\n`)
}

export const counted = (count: number, one: string, several = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : several}`
