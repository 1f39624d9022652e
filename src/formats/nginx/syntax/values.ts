// Parses the kinds of argument that many directives take.
import { bytesToText } from '../../../url/bytes.ts'
import { type IpRange, parseRange } from '../../../url/ip.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'

/** Quotes a word of the config for a message. */
export const quoted = (word: string): string => JSON.stringify(bytesToText(word))

export function parseChoice<Choice extends string>(word: string, ...choices: Choice[]): Choice {
  return (
    choices.find((choice) => choice === word.toLowerCase()) ??
    rejectRule(`${quoted(word)} is not allowed here: write ${choices.join(' or ')}`)
  )
}

export const parseFlag = (word: string): boolean => parseChoice(word, 'on', 'off') === 'on'

/** Returns the bytes in a size such as `512k`. */
export function parseSize(word: string): number {
  const [, digits, unit = ''] =
    /^(\d{1,15})([kmg]?)$/i.exec(word) ??
    rejectRule(`${quoted(word)} is no size: write one like 10m`)
  const power = ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase())
  return Math.min(Number(digits) * 1024 ** power, Number.MAX_SAFE_INTEGER)
}

const DAY = 86_400
const SECONDS = { y: 365 * DAY, M: 30 * DAY, w: 7 * DAY, d: DAY, h: 3600, m: 60, s: 1, ms: 0.001 }

/** Returns the seconds in a time such as `1h30m`, or undefined if the word is no time. */
export function toSeconds(word: string): number | undefined {
  if (!/^(?=.{1,40}$)(?:\d{1,10}(?:ms|[yMwdhms]) *)*\d{0,10}$/.test(word)) return undefined
  let total = 0
  for (const [, digits, unit = 's'] of word.matchAll(/(\d+)(ms|[a-z])?/gi)) {
    total += Number(digits) * SECONDS[unit as keyof typeof SECONDS]
  }
  return total
}

export const parseSeconds = (word: string): number =>
  toSeconds(word) ?? rejectRule(`${quoted(word)} is no time: write one like 30s or 1h`)

/** Parses a status that a Response can have. */
export function parseStatus(word: string): number {
  if (/^[2-5]\d\d$/.test(word)) return Number(word)
  return rejectRule(`${quoted(word)} is no status that can be sent: use one from 200 to 599`)
}

export const parseAddressRange = (word: string): IpRange =>
  parseRange(word) ??
  rejectRule(`${quoted(word)} is no address: write one like 192.0.2.1 or 192.0.2.0/24`)

/** Returns a header's name in lower case. */
export function parseHeaderName(word: string): string {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(word)) return word.toLowerCase()
  return rejectRule(
    `${quoted(word)} is no header name: write one like X-Frame-Options, with no colon`,
  )
}
