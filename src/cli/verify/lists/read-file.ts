// Streams the file that `verify` is given, as bytes, text or lines, so that a large list need not
// fit in memory. The file may be standard input, and may be gzipped.
import { Buffer } from 'node:buffer'
import { createReadStream } from 'node:fs'
import process from 'node:process'
import { Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import type { Line } from '../../../formats/reading/line-reader.ts'
import { CommandError, describeError, fail } from '../../errors.ts'
import { displayPath, statsOf } from '../../paths.ts'

const STANDARD_INPUT = '-'
const MAX_LINE_LENGTH = 65_536

/** How many bytes are enough to detect a file's compression and encoding. */
const HEAD_LENGTH = 4096

// A list's format is detected from this many lines, as far as they lie within this many characters.
const SAMPLE_LINES = 100
const SAMPLE_LENGTH = 65_536

/** Any line ending, except a `\r` at the end of a chunk, which may be the first half of `\r\n`. */
const LINE_BREAK = /\r\n|\r(?!$)|\n/

type Bytes = AsyncIterable<Uint8Array>

/** Streams a file, unzipped if it is gzipped. `onProgress` gets the fraction read, from 0 to 1. */
export async function* readBytes(
  path: string,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Uint8Array> {
  try {
    const { head, bytes } = await peek(readRawBytes(path, onProgress))
    const isGzipped = head[0] === 0x1f && head[1] === 0x8b
    yield* isGzipped ? gunzip(bytes) : bytes
  } catch (error) {
    if (error instanceof CommandError) throw error
    throw new CommandError(`Cannot read ${displayName(path)}: ${describeError(error)}`)
  }
}

/**
 * Looks at the start of a stream without losing it: `bytes` is the whole stream, `head` included.
 */
export async function peek(source: Bytes): Promise<{ head: Uint8Array; bytes: Bytes }> {
  const iterator = source[Symbol.asyncIterator]()
  const head = Buffer.concat(await takeChunks(iterator, HEAD_LENGTH))
  return { head, bytes: replay(head, iterator) }
}

/** Like `peek`, but returns the first lines of a text. They are trimmed, and none is empty. */
export async function peekLines(
  source: AsyncIterable<string>,
): Promise<{ sample: string[]; chunks: AsyncIterable<string> }> {
  const iterator = source[Symbol.asyncIterator]()
  const head = (await takeChunks(iterator, SAMPLE_LENGTH)).join('')
  const lines = head.split(/[\r\n]+/, SAMPLE_LINES).map((line) => line.trim())
  return { sample: lines.filter(Boolean), chunks: replay(head, iterator) }
}

/** Reads a stream into memory, and stops after the chunk that reaches `limit` bytes. */
export const collectBytes = async (bytes: Bytes, limit: number): Promise<Uint8Array> =>
  Buffer.concat(await takeChunks(bytes[Symbol.asyncIterator](), limit))

/** Reads a text into memory, and stops after the chunk that reaches `limit` characters. */
export const collectText = async (chunks: AsyncIterable<string>, limit: number): Promise<string> =>
  (await takeChunks(chunks[Symbol.asyncIterator](), limit)).join('')

/**
 * Splits chunks of text into trimmed lines, numbered from 1. It yields them in a batch for each
 * chunk, which is quicker than waiting for each line. An error quotes `file`.
 */
export async function* splitLines(
  chunks: AsyncIterable<string>,
  file: string,
): AsyncGenerator<Line[]> {
  let unfinished = ''
  let line = 1
  for await (const chunk of chunks) {
    const texts = (unfinished + chunk).split(LINE_BREAK)
    unfinished = texts.pop() ?? ''
    yield texts.map((text) => {
      checkLineLength(text, file, line)
      return { text: text.trim(), line: line++ }
    })
    checkLineLength(unfinished.replace(/\r$/, ''), file, line)
  }
  yield [{ text: unfinished.trim(), line }]
}

export function checkLineLength(text: string, file: string, line: number): void {
  if (text.length > MAX_LINE_LENGTH) {
    fail(
      `${file}:${line}: the line is over ${MAX_LINE_LENGTH} characters long. Shorten or remove it`,
    )
  }
}

export const isBlankOrComment = (line: string): boolean => line === '' || line.startsWith('#')

/** How messages name the file. */
export const displayName = (path: string): string =>
  path === STANDARD_INPUT ? 'standard input' : displayPath(path)

async function* readRawBytes(
  path: string,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Uint8Array> {
  const size = statsOf(path)?.size
  const stream = path === STANDARD_INPUT ? process.stdin : createReadStream(path)
  let bytesRead = 0
  for await (const chunk of stream) {
    bytesRead += chunk.length
    if (size) onProgress(bytesRead / size)
    yield chunk
  }
}

function gunzip(bytes: Bytes): Bytes {
  const source = Readable.from(bytes)
  const unzipped = createGunzip()
  // `pipe` does not pass errors on.
  source.on('error', (error) => unzipped.destroy(error))
  return source.pipe(unzipped)
}

/** Takes chunks until their lengths add up to `minLength`. The iterator stays open for the rest. */
async function takeChunks<Chunk extends { length: number }>(
  iterator: AsyncIterator<Chunk>,
  minLength: number,
): Promise<Chunk[]> {
  const chunks: Chunk[] = []
  let length = 0
  while (length < minLength) {
    const { done, value } = await iterator.next()
    if (done) break
    chunks.push(value)
    length += value.length
  }
  return chunks
}

async function* replay<Chunk>(head: Chunk, rest: AsyncIterator<Chunk>): AsyncGenerator<Chunk> {
  yield head
  yield* { [Symbol.asyncIterator]: () => rest }
}
