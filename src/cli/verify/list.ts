// The old URLs in a list of any kind.
import { Buffer } from 'node:buffer'
import { resolve } from 'node:path'
import Papa from 'papaparse'
import { bareHostOf, isAddress } from '../../pre/redirects-csv/address.ts'
import { readList } from '../../pre/redirects-csv/list.ts'
import { causeOf, mistake } from '../mistake.ts'
import { columnsIn, type Flags, inFlags } from '../options.ts'
import { bytesIn, decoded, linesIn, nameOf, withHead } from './input.ts'
import { loggedIn } from './log.ts'
import { locationsIn, sitemapBeside } from './sitemap.ts'

export interface Listed {
  /** A path or a URL. */
  url: string
  expected?: string
}

export interface Reading {
  flags: Flags
  onRead(share: number): void
  /** Hears of what is left out on purpose. */
  onSkipped(why: string): void
  onUnreadable(where: string, text: string): void
}

const withScheme = (address: string): string =>
  bareHostOf(address) ? `https://${address}` : address

const isComment = (line: string): boolean => line === '' || line.startsWith('#')

/** A comma may be part of a URL, but not if another address follows it. */
const hasTwoAddresses = (line: string): boolean =>
  line.split(/[,;\t]/).filter((cell) => /^\s*"?(?:\/|https?:\/\/|[\w.-]+\.[a-z]+\/)/i.test(cell))
    .length > 1

/** What parts the columns, if the first line is a header of several. */
const delimiterIn = (header = ''): string | undefined =>
  isAddress(header.replace(/^"/, '')) ? undefined : /[,;\t]/.exec(header)?.[0]

export async function* listedIn(
  path: string,
  reading: Reading,
  seen: Set<string> = new Set(),
): AsyncGenerator<Listed> {
  seen.add(resolve(path))
  const [start, bytes] = await withHead(
    bytesIn(path, reading.onRead),
    Buffer.concat as (first: Uint8Array[]) => Uint8Array,
  )
  const [head, texts] = await withHead(decoded(start, bytes), (first) => first.join(''))
  const lines = head
    .split(/[\r\n]+/, 50)
    .map((it) => it.trim())
    .filter((it) => !isComment(it))

  if (lines[0]?.startsWith('<')) {
    for await (const { url, line, isSitemap } of locationsIn(texts, path)) {
      const child = isSitemap && sitemapBeside(path, url)
      if (child) yield* seen.has(child) ? [] : listedIn(child, reading, seen)
      else if (isAddress(url)) yield { url: withScheme(url) }
      else reading.onUnreadable(`${nameOf(path)}:${line}`, url)
    }
  } else if (lines.some(loggedIn)) yield* inLog(path, texts, reading)
  else if (
    reading.flags.columns ||
    lines.filter(hasTwoAddresses).length * 3 >= Math.max(lines.length, 1)
  )
    yield* inTable(path, texts, reading)
  else yield* inLines(path, texts, reading, delimiterIn(lines[0]))
}

/** With a delimiter, the lines are rows that have one address each. */
async function* inLines(
  path: string,
  texts: AsyncIterable<string>,
  reading: Reading,
  delimiter: string | undefined,
): AsyncGenerator<Listed> {
  let isFirst = true
  for await (const [written, line] of linesIn(texts, path)) {
    if (isComment(written)) continue
    const cells = delimiter
      ? (Papa.parse<string[]>(written, { delimiter }).data[0] ?? [])
      : [written.replace(/^"(.*)"$/, '$1')]
    const text = cells.map((cell) => cell.trim()).find(isAddress) ?? written
    // A spreadsheet's first line may be its header.
    if (isAddress(text) && !text.includes('\uFFFD')) yield { url: withScheme(text) }
    else if (!isFirst || (!delimiter && /[/.]/.test(text)))
      reading.onUnreadable(`${nameOf(path)}:${line}`, text)
    isFirst = false
  }
}

async function* inLog(
  path: string,
  texts: AsyncIterable<string>,
  reading: Reading,
): AsyncGenerator<Listed> {
  for await (const [text] of linesIn(texts, path)) {
    if (isComment(text)) continue
    const logged = loggedIn(text)
    // Any client can put anything into a log, so a strange line is no mistake of the user's.
    if (!logged || !/^(?:\/|https?:\/\/)/.test(logged.target)) reading.onSkipped('with no request')
    else if (logged.method !== 'GET' && logged.method !== 'HEAD')
      reading.onSkipped('not GET or HEAD')
    else if (logged.status >= 400 && !reading.flags.all)
      reading.onSkipped('failed at the time (--all takes them)')
    else yield { url: logged.target }
  }
}

/** Columns are told by looking at the whole table, so it is read at once. */
async function* inTable(
  path: string,
  texts: AsyncIterable<string>,
  reading: Reading,
): AsyncGenerator<Listed> {
  let whole = ''
  for await (const text of texts) whole += text
  const columns = columnsIn(reading.flags)
  const rows: Listed[] = []
  const onInvalid = ({ line, text }: { line: number; text: string }): void =>
    reading.onUnreadable(`${nameOf(path)}:${line}`, text)
  const addressIn = (cell: string, mayBeBare: boolean): string | undefined =>
    isAddress(cell) ? withScheme(cell) : mayBeBare ? `/${cell}` : undefined
  try {
    readList(whole, { columns, onInvalid }, (row, form) => {
      const url = addressIn(row.source, form.hasBareSources)
      const expected = row.target && addressIn(row.target, form.hasBareTargets)
      if (!url || expected === undefined) onInvalid(row)
      else rows.push({ url, expected: expected || undefined })
    })
  } catch (error) {
    mistake(`${nameOf(path)}: ${inFlags(causeOf(error))}`)
  }
  for (const [i, row] of rows.entries()) {
    reading.onRead(i / rows.length)
    yield row
  }
}
