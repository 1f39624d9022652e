// Groups the lines of a `_headers` file into blocks. A block is a path, and the headers below it:
//
//   /assets/*
//     Cache-Control: max-age=3600
//     ! X-Robots-Tag

import { isToken } from '../../config/checks.ts'
import type { RuleWarning } from '../../rules/rule.ts'
import { type OnInvalidLine, rejectRule } from '../reading/invalid-rule.ts'
import { type Line, readLines, splitLines } from '../reading/line-reader.ts'
import type { RuleFile } from '../reading/rule-file.ts'
import { checkHeaderValue, framingWarning } from '../rule-parts/header-fields.ts'
import type { HeaderSource, HeadersDialect } from './dialect.ts'

/** `line` and `text` are those of the block's first line. */
export interface HeaderBlock extends Line {
  source: HeaderSource
  /** The values to set, by lower-case header name. A repeated header has several. */
  values: Map<string, string[]>
  /** The lower-case names of the headers that `! Name` lines remove. */
  removed: string[]
  warnings: RuleWarning[]
}

export const HEADERS_FILE = '_headers'

/** The cause for a header that comes before any path. */
export const NO_PATH_ABOVE = 'a path such as "/*" has to come first'

// Only a whole line can be a comment, because a header's value may contain `#`.
const COMMENT = /^\s*#.*/s
const MAX_LINE_LENGTH = 16_384

export function parseBlocks(
  file: RuleFile,
  dialect: HeadersDialect,
  onInvalid: OnInvalidLine,
): HeaderBlock[] {
  const lines = splitLines(file, HEADERS_FILE, COMMENT)
  const blocks: HeaderBlock[] = []
  // The headers below an invalid path are dropped. They must not end up in the block before it.
  let isBelowInvalidPath = false
  let nextIndex = 0

  readLines(lines, { name: HEADERS_FILE, maxLength: MAX_LINE_LENGTH, onInvalid }, (line) => {
    // `readLines` rejects an overlong or undecodable line by itself. That may have been a path.
    const index = lines.indexOf(line, nextIndex)
    if (lines.slice(nextIndex, index).some(startsBlock)) isBelowInvalidPath = true
    nextIndex = index + 1

    if (startsBlock(line)) {
      // The flag stays set if `parseSource` throws.
      isBelowInvalidPath = true
      blocks.push(createBlock(line, dialect.parseSource(line.text)))
      isBelowInvalidPath = false
    } else if (!isBelowInvalidPath) {
      const block = blocks.at(-1) ?? rejectRule(NO_PATH_ABOVE)
      parseHeaderLine(block, line, dialect)
    }
  })
  return blocks
}

export function createBlock({ line, text }: Line, source: HeaderSource): HeaderBlock {
  return { line, text, source, values: new Map(), removed: [], warnings: [] }
}

/**
 * Adds a header to the block, or a warning if only the server may set that header. `location` is
 * for the warning, as in `' on line 3'`.
 */
export function addHeader(block: HeaderBlock, name: string, value: string, location = ''): void {
  const key = name.toLowerCase()
  checkHeaderValue(value)
  // Netlify reads this as a list of logins. Sent as a header, it would publish the passwords.
  if (key === 'basic-auth') {
    rejectRule(
      'Basic-Auth would be sent as a header, with its passwords: use basicAuth from preroute/auth',
    )
  }

  const warning = framingWarning(name, location)
  const earlierValues = block.values.get(key)
  if (warning) block.warnings.push(warning)
  else if (earlierValues) earlierValues.push(value)
  else block.values.set(key, [value])
}

/** A line that starts with `/` or a scheme opens a block. Indentation does not matter. */
function startsBlock({ text }: Line): boolean {
  return /^(?:\/|[a-z]+:\/\/)/i.test(text)
}

/** Parses `Name: value` or `! Name` into the block. */
function parseHeaderLine(block: HeaderBlock, { text, line }: Line, dialect: HeadersDialect): void {
  const [, removedName] = /^!\s+(\S+)$/.exec(text) ?? []
  if (isToken(removedName)) {
    if (!dialect.allowsRemoval)
      rejectRule('only Cloudflare can remove a header with "!": remove the line')
    block.removed.push(removedName.toLowerCase())
    return
  }
  const [beforeColon = ''] = text.split(':', 1)
  const name = beforeColon.trim()
  const value = text.slice(beforeColon.length + 1).trim()
  if (!isToken(name) || !value) rejectRule('write "Name: value", or a path that starts with "/"')
  addHeader(block, name, value, ` on line ${line}`)
}
