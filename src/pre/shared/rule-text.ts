// The whole text of a file of rules, for formats that are not read line by line.
import { bytesOf } from '../../http/bytes.ts'
import type { RuleFile } from './rule-file.ts'

const MAX_SIZE = 32 * 1024 * 1024

function decoded(bytes: Uint8Array): string {
  const [first, second] = bytes
  // Without its mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return new TextDecoder('utf-16le').decode(bytes)
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    // Not every runtime has a decoder for this order.
    return new TextDecoder('utf-16le').decode(bytes.map((_, i) => bytes[i ^ 1] ?? 0))
  }
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
  // Text in Windows-1252 is hardly ever well-formed UTF-8. One stray byte must not garble every row.
  const [bad, good] = [/\uFFFD/g, /[^\0-\x7f\uFFFD]/g].map(
    (kind) => text.length - text.replace(kind, '').length,
  )
  if (text.startsWith('\uFEFF') || (good as number) >= (bad as number)) return text
  // As a stream, since some versions of Node otherwise take Windows-1252 for Latin-1.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true })
}

export function refuseFile(name: string, cause: string): never {
  throw new TypeError(`Invalid ${name} file: ${cause}`)
}

/** Without a byte-order mark. */
export function wholeText(file: RuleFile, name: string): string {
  const given = typeof file === 'string' ? file : (bytesOf(file) as Uint8Array)
  if (given.length > MAX_SIZE) refuseFile(name, 'it is over 32 MiB. Split it over several steps')
  const text = typeof given === 'string' ? given : decoded(given)
  if (text.startsWith('PK\x03\x04')) {
    refuseFile(name, 'it is a workbook or another ZIP archive. Save it as text')
  }
  if (text.includes('\0')) {
    refuseFile(
      name,
      'it has NUL characters, as UTF-16 does when it is read as a string. Save it as UTF-8, or pass its bytes',
    )
  }
  return text.replace(/^\uFEFF/, '')
}
