// Conditional requests and ranges, as RFC 9110 has them.
import type { ByteRange } from './types.ts'

export interface Validators {
  etag: string | undefined
  /** In whole seconds, as a header can say it. */
  modified: number | undefined
}

const opaque = (tag: string): string => tag.replace(/^W\//, '')

function listsTag(header: string, etag: string | undefined, isStrong: boolean): boolean {
  if (header.trim() === '*') return true
  if (!etag || (isStrong && etag.startsWith('W/'))) return false
  const tags = header.match(/(?:W\/)?"[^"]*"/g) ?? []
  return tags.some((tag) => (isStrong ? tag === etag : opaque(tag) === opaque(etag)))
}

/** NaN for no date, so that every comparison with it fails. `Date.parse` alone would take "1". */
function dateIn(header: string | null): number {
  if (!header || !/^[A-Z][a-z]+,? .*\d\d:\d\d:\d\d (?:GMT|\d{4})$/.test(header)) return Number.NaN
  return Date.parse(header.endsWith('GMT') ? header : `${header} GMT`)
}

/** The status that ends a conditional request, or undefined if the file is to be sent. */
export function failedCondition(
  headers: Headers,
  { etag, modified = Number.NaN }: Validators,
): 304 | 412 | undefined {
  const ifMatch = headers.get('if-match')
  const hasChanged =
    ifMatch === null
      ? modified > dateIn(headers.get('if-unmodified-since'))
      : !listsTag(ifMatch, etag, true)
  if (hasChanged) return 412

  const ifNoneMatch = headers.get('if-none-match')
  const isCurrent =
    ifNoneMatch === null
      ? modified <= dateIn(headers.get('if-modified-since'))
      : listsTag(ifNoneMatch, etag, false)
  return isCurrent ? 304 : undefined
}

/** The two numbers of `Range`. Undefined for several ranges, a malformed one, or another version's. */
export function askedRange(
  headers: Headers,
  { etag, modified }: Validators,
): [string, string] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(headers.get('range') ?? '') ?? []
  if (first === undefined || last === undefined || first + last === '') return undefined
  if (first && last && Number(last) < Number(first)) return undefined
  const version = headers.get('if-range')
  const isSame = (version === etag && !version.startsWith('W/')) || dateIn(version) === modified
  return version === null || isSame ? [first, last] : undefined
}

/** Undefined if the file has none of those bytes. */
export function rangeWithin([first, last]: [string, string], size: number): ByteRange | undefined {
  const start = first ? Number(first) : Math.max(0, size - Number(last))
  const end = first && last ? Math.min(size, Number(last) + 1) : size
  return start < end ? { start, end } : undefined
}
