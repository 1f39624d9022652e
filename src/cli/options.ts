// Parses the command line and the values of flags. main.ts says which command takes which flag,
// and help.ts says what each flag means.
import { parseArgs } from 'node:util'
import type { CsvColumns } from '../formats/csv/header.ts'
import { fail } from './errors.ts'

/** The flags that the user gave. Numbers are still text here. */
export interface Flags {
  files?: string
  dialect?: string
  config?: string
  app?: string
  target?: string
  columns?: string
  json?: boolean
  accept?: boolean
  method?: string
  header?: string[]
  origin?: string
  host?: string[]
  html?: string
  'max-hops'?: string
  concurrency?: string
  timeout?: string
  all?: boolean
  encoding?: string
  since?: string
  links?: boolean
  gone?: string
  suggest?: string
  port?: string
  help?: boolean
  version?: boolean
}

const TEXT = { type: 'string' } as const
const SWITCH = { type: 'boolean' } as const

const FLAGS = {
  files: TEXT,
  dialect: TEXT,
  // An alias of `--dialect`, because preroute.json calls that setting `platform`.
  platform: TEXT,
  config: TEXT,
  app: TEXT,
  target: TEXT,
  columns: TEXT,
  json: SWITCH,
  accept: SWITCH,
  method: { ...TEXT, short: 'X' },
  header: { ...TEXT, short: 'H', multiple: true },
  origin: TEXT,
  host: { ...TEXT, multiple: true },
  html: TEXT,
  'max-hops': TEXT,
  concurrency: TEXT,
  timeout: TEXT,
  all: SWITCH,
  encoding: TEXT,
  since: TEXT,
  links: SWITCH,
  gone: TEXT,
  suggest: TEXT,
  port: TEXT,
  help: { ...SWITCH, short: 'h' },
  version: { ...SWITCH, short: 'v' },
} as const

/** Splits the arguments into flags and positionals, and rejects unknown or malformed flags. */
export function parseCommandLine(args: string[]): { flags: Flags; positionals: string[] } {
  // The flags are checked below, because the messages of strict mode differ between runtimes and do
  // not say how to fix the call.
  const { values, positionals, tokens } = parseArgs({
    args,
    options: FLAGS,
    strict: false,
    tokens: true,
  })
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value, inlineValue } = token
    if (!Object.hasOwn(FLAGS, name)) fail(`There is no flag ${rawName}. See preroute --help`)
    const takesValue = FLAGS[name as keyof typeof FLAGS].type === 'string'
    // In `--files --json`, parseArgs takes the second flag for the value of the first.
    const isValueMissing = !value || (!inlineValue && value.startsWith('--'))
    if (takesValue && isValueMissing) fail(`${rawName} needs a value`)
    if (!takesValue && value !== undefined) fail(`${rawName} takes no value`)
  }
  const { platform, ...flags } = values
  if (platform && flags.dialect)
    fail('--platform and --dialect mean the same. Give only one of them')
  if (platform) flags.dialect = platform
  return { flags: flags as Flags, positionals }
}

interface IntegerRange {
  /** The value to use if the flag is not given. */
  fallback: number
  min: number
  max: number
}

/** Reads a flag as a whole number, and stops the command if it is not one within the range. */
export function parseIntegerFlag(
  flags: Flags,
  name: 'max-hops' | 'concurrency' | 'timeout' | 'port',
  range: IntegerRange,
): number {
  const text = flags[name] ?? String(range.fallback)
  const value = Number(text)
  if (/^\d+$/.test(text) && value >= range.min && value <= range.max) return value
  return fail(`--${name} ${text}: give a whole number from ${range.min} to ${range.max}`)
}

interface ColumnOptions {
  /** Allows naming only the column of old URLs, as `verify` does for a plain export of URLs. */
  isTargetOptional?: boolean
}

/** Parses `--columns "Old URL,2"`, or the same setting in preroute.json. */
export function parseColumns(
  { columns }: { columns?: string | undefined },
  options: ColumnOptions = {},
): CsvColumns {
  if (columns === undefined) return {}
  const [source, target, ...extra] = columns.split(',').map(parseColumn)
  if (!source || (!target && !options.isTargetOptional) || extra.length > 0) {
    fail(
      `--columns ${columns}: name the column of the old URL and that of the new URL, by header or by number, as in --columns "Old URL,2"`,
    )
  }
  return { source, target }
}

/** A column is given by its number, counted from 1, or else by its header. */
function parseColumn(text: string): string | number {
  const column = text.trim()
  return /^[1-9]\d*$/.test(column) ? Number(column) : column
}

/**
 * Rewords a loader's error for users of the command. The CSV and Caddy loaders advise passing an
 * option in code, which such a user cannot do.
 */
export const rewordForCommand = (message: string): string =>
  message
    .replace(/as in \{ columns:.*/, 'as in --columns "Old URL,2"')
    .replace(
      /Pass one of them, such as config(\S+)/,
      'Save the server that you mean in a file of its own, as jq $1 prints it',
    )
