// Turns the bytes of a list into text. UTF-8 and UTF-16 can be recognised, but older encodings
// cannot be told apart with certainty. So those are named by `--encoding`, or guessed with a note.
import { Buffer, isUtf8 } from 'node:buffer'
import { detectUtf16 } from '../../../formats/reading/rule-file.ts'
import { fail } from '../../errors.ts'
import type { ListReading } from '../list-entry.ts'

type Bytes = AsyncIterable<Uint8Array>

/** Captures the encoding that an XML file declares. */
const XML_ENCODING = /^\s*<\?xml[^>]*\sencoding=["']([\w-]+)/

/** Decodes a stream that starts with `head`. Messages call it `file`. */
export function decodeText(
  head: Uint8Array,
  bytes: Bytes,
  file: string,
  reading: ListReading,
): AsyncIterable<string> {
  const utf16 = detectUtf16(head)
  if (utf16) return decodeWith(new TextDecoder(utf16), bytes, file)

  const { encoding } = reading.flags
  const decoder = createStrictDecoder(encoding ?? declaredEncoding(head))
  if (encoding && !decoder) {
    fail(
      `--encoding ${encoding}: this runtime knows no such encoding. Give a name like windows-1251, gbk or shift_jis`,
    )
  }
  if (decoder) return decodeWith(decoder, bytes, file)
  return decodeUtf8OrGuess(bytes, () =>
    reading.onNote(
      `${file} has text that is not UTF-8, which was read as Windows-1252. If that guess is wrong, name the encoding, as in --encoding windows-1251 or --encoding gbk`,
    ),
  )
}

/** Generators often declare UTF or Latin-1 whatever they write, so only other names are trusted. */
function declaredEncoding(head: Uint8Array): string | undefined {
  const name = XML_ENCODING.exec(new TextDecoder().decode(head.subarray(0, 200)))?.[1]
  return name && !/utf|ascii|8859-1$|1252/i.test(name) ? name : undefined
}

function createStrictDecoder(name: string | undefined): TextDecoder | undefined {
  try {
    return name ? new TextDecoder(name, { fatal: true }) : undefined
  } catch {
    return undefined
  }
}

async function* decodeWith(
  decoder: TextDecoder,
  bytes: Bytes,
  file: string,
): AsyncGenerator<string> {
  function decode(chunk?: Uint8Array): string {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined })
    } catch {
      return fail(`${file} is not valid ${decoder.encoding}. Name its encoding with --encoding`)
    }
  }
  for await (const chunk of bytes) yield decode(chunk)
  yield decode()
}

/** Decodes UTF-8, and reads only the words that are not valid UTF-8 as Windows-1252. */
async function* decodeUtf8OrGuess(bytes: Bytes, onGuess: () => void): AsyncGenerator<string> {
  const utf8 = new TextDecoder()
  function decode(block: Buffer): string {
    if (isUtf8(block)) return utf8.decode(block)
    onGuess()
    // In Latin-1 each byte is one character, so the expression finds the runs of non-ASCII bytes.
    return block.toString('latin1').replace(/[\x80-\xff]+/g, (characters) => {
      const run = Buffer.from(characters, 'latin1')
      // Without `stream`, some versions of Node decode Windows-1252 as Latin-1.
      return (isUtf8(run) ? utf8 : windows1252()).decode(run, { stream: true })
    })
  }

  let unfinished = Buffer.alloc(0)
  for await (const chunk of bytes) {
    const block = Buffer.concat([unfinished, chunk])
    const end = lastCharacterStart(block)
    unfinished = block.subarray(end)
    yield decode(block.subarray(0, end))
  }
  yield decode(unfinished)
}

let windows1252Decoder: TextDecoder | undefined
const windows1252 = (): TextDecoder => (windows1252Decoder ??= new TextDecoder('windows-1252'))

/** Finds the start of a UTF-8 character that the next chunk may continue, or else the block's end. */
function lastCharacterStart(block: Uint8Array): number {
  const tailStart = Math.max(block.length - 3, 0)
  const offset = block.subarray(tailStart).findLastIndex((byte) => byte >= 0xc0)
  return offset < 0 ? block.length : tailStart + offset
}
