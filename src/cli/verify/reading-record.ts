// Records what a source reports while it is read: its format, and the lines that gave no URL. It
// stops the command if so much was unreadable that a result would be misleading.
import { fail } from '../errors.ts'
import type { Flags } from '../options.ts'
import { increment } from './counts.ts'
import type { ListFormat, ListLine, ListReading } from './list-entry.ts'
import { describeFormats, formatNumber, type ReadingSummary, type Result } from './result.ts'

/** After this many invalid lines, the command stops without reading the rest of the list. */
const MAX_INVALID_LINES = 10
const MAX_QUOTED_LENGTH = 80

export class ReadingRecord implements ListReading {
  readonly flags: Flags
  fractionRead: number | undefined
  readonly #name: string
  readonly #formats: ListFormat[] = []
  readonly #notes: string[] = []
  readonly #skippedByReason = new Map<string, number>()
  readonly #invalidLines: string[] = []
  #unit: Result['unit'] = 'old URL'
  #skippedCount = 0
  #unreadableCount = 0
  #firstUnreadable: ListLine | undefined

  /** `name` is how messages refer to the source. */
  constructor(name: string, flags: Flags) {
    this.#name = name
    this.flags = flags
  }

  onProgress(fraction: number): void {
    this.fractionRead = fraction
  }

  onFormat(format: ListFormat): void {
    this.#formats.push(format)
  }

  onSkipped(reason: string, count = 1): void {
    increment(this.#skippedByReason, reason, count)
    this.#skippedCount += count
  }

  onUnreadable(reason: string, line: ListLine): void {
    this.onSkipped(reason)
    this.#unreadableCount++
    this.#firstUnreadable ??= line
  }

  onInvalid(line: ListLine): void {
    this.#invalidLines.push(`${quoteLine(line)} is not a path or URL`)
    if (this.#invalidLines.length >= MAX_INVALID_LINES) {
      fail([...this.#invalidLines, 'The rest of the list was not read'].join('\n'))
    }
  }

  onNote(note: string): void {
    if (!this.#notes.includes(note)) this.#notes.push(note)
  }

  onAccessLog(): void {
    this.#unit = 'visit'
  }

  /** Returns the result's fields about the list, or fails if the list was not usable. */
  finish(checkedCount: number): ReadingSummary {
    if (this.#invalidLines.length > 0) fail(this.#invalidLines.join('\n'))
    const list = this.#name
    const formats = this.#formats
    const reasons = [...this.#skippedByReason]
      .map(([reason, count]) => `${formatNumber(count)} ${reason}`)
      .join(', ')

    const lineCount = checkedCount + this.#skippedCount
    const failWith = (message: string): never => {
      const example = this.#firstUnreadable
      const exampleLines = example ? [`The first unreadable line is ${quoteLine(example)}`] : []
      const details = [...describeFormats({ list, formats }), ...exampleLines, ...this.#notes]
      return fail([message, ...details].join('\n'))
    }
    if (checkedCount === 0) {
      failWith(`${list} has no URL to verify${reasons && `. Left out: ${reasons}`}`)
    }
    if (this.#unreadableCount * 2 > lineCount) {
      failWith(
        `${list} is mostly unreadable: ${formatNumber(this.#unreadableCount)} of its ${formatNumber(lineCount)} lines gave no URL. Remove those lines, or save the URLs in a file of their own, one on each line`,
      )
    }

    const notes = reasons ? [...this.#notes, `Left out of the list: ${reasons}`] : this.#notes
    return {
      list,
      unit: this.#unit,
      formats,
      skipped: this.#skippedCount,
      unreadable: this.#unreadableCount,
      notes,
    }
  }
}

/** Joins the summaries of several lists. Each format and note then names its list. */
export function joinSummaries(summaries: ReadingSummary[]): ReadingSummary {
  if (summaries.length === 1) return summaries[0] as ReadingSummary
  return {
    list: summaries.map(({ list }) => list).join(', '),
    unit: summaries.every(({ unit }) => unit === 'visit') ? 'visit' : 'old URL',
    formats: summaries.flatMap(({ list, formats }) =>
      formats.map((format) => ({ ...format, list })),
    ),
    skipped: summaries.reduce((sum, { skipped }) => sum + skipped, 0),
    unreadable: summaries.reduce((sum, { unreadable }) => sum + unreadable, 0),
    notes: summaries.flatMap(({ list, notes }) => notes.map((note) => `${list}: ${note}`)),
  }
}

const quoteLine = ({ file, line, text }: ListLine): string =>
  `${file}${line ? `:${line}` : ''}: ${JSON.stringify(text.slice(0, MAX_QUOTED_LENGTH))}`
