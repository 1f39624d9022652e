// Reads a list as text, piece by piece, whatever its compression and its encoding.
import { Buffer } from 'node:buffer'
import { createReadStream } from 'node:fs'
import process from 'node:process'
import { Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { utf16In } from '../../pre/shared/rule-text.ts'
import { causeOf, Mistake, mistake } from '../mistake.ts'
import { shown, statsOf } from '../paths.ts'

export const STANDARD_INPUT = '-'

const MAX_LINE_LENGTH = 65_536
// Enough to tell a file's kind by.
const HEAD_LENGTH = 4096

export const nameOf = (path: string): string =>
  path === STANDARD_INPUT ? 'standard input' : shown(path)

/** The same pieces, with the first ones joined until they are long enough to look at. */
export async function withHead<Piece extends { length: number }>(
  pieces: AsyncIterable<Piece>,
  join: (first: Piece[]) => Piece,
): Promise<[head: Piece, all: AsyncIterable<Piece>]> {
  const iterator = pieces[Symbol.asyncIterator]()
  const first: Piece[] = []
  for (let length = 0; length < HEAD_LENGTH; ) {
    const { done, value } = await iterator.next()
    if (done) break
    first.push(value)
    length += value.length
  }
  const head = join(first)
  async function* all(): AsyncGenerator<Piece> {
    yield head
    yield* { [Symbol.asyncIterator]: () => iterator }
  }
  return [head, all()]
}

/** `onRead` hears what share of the file has been read. */
export async function* bytesIn(
  path: string,
  onRead: (share: number) => void,
): AsyncGenerator<Uint8Array> {
  const size = statsOf(path)?.size
  async function* stored(): AsyncGenerator<Uint8Array> {
    let read = 0
    for await (const chunk of path === STANDARD_INPUT
      ? process.stdin
      : createReadStream(path, { highWaterMark: 16_384 })) {
      read += chunk.length
      if (size) onRead(read / size)
      yield chunk
    }
  }
  try {
    const [head, all] = await withHead(
      stored(),
      Buffer.concat as (first: Uint8Array[]) => Uint8Array,
    )
    if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* all
    const [source, unzipped] = [Readable.from(all), createGunzip()]
    yield* source.on('error', (error) => unzipped.destroy(error)).pipe(unzipped)
  } catch (error) {
    throw error instanceof Mistake
      ? error
      : new Mistake(`Cannot read ${nameOf(path)}: ${causeOf(error)}`)
  }
}

export async function* decoded(
  head: Uint8Array,
  bytes: AsyncIterable<Uint8Array>,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(utf16In(head) ?? 'utf-8')
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true })
  yield decoder.decode()
}

export async function* linesIn(
  texts: AsyncIterable<string>,
  path: string,
): AsyncGenerator<[text: string, line: number]> {
  let [rest, line] = ['', 0]
  for await (const text of texts) {
    // A final \r may be the first half of \r\n.
    const lines = (rest + text).split(/\r\n|\r(?!$)|\n/)
    rest = lines.pop() ?? ''
    for (const each of lines) yield [each.trim(), ++line]
    if (rest.length > MAX_LINE_LENGTH)
      mistake(`${nameOf(path)}:${line + 1}: the line is over ${MAX_LINE_LENGTH} characters long`)
  }
  yield [rest.trim(), ++line]
}
