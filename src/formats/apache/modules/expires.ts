// mod_expires, which sets `Expires` and `Cache-Control: max-age` by the response's type.
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { Context, Directives } from '../config/context.ts'
import { settingOf } from '../config/section.ts'
import type { Lifetime } from '../config/settings.ts'
import type { ApacheRequest, Maker } from '../request/request.ts'
import { takeOnOff, takeWords } from '../syntax/words.ts'

const DAY = 86_400
/** By the letters with which Apache recognises a unit. */
const UNITS = { y: 365 * DAY, mo: 30 * DAY, w: 7 * DAY, d: DAY, h: 3600, mi: 60, s: 1 }
const LIFETIME = /^(a|n|m)\S*(?: +p\S*)?((?: +\d\S* +(?:y|mo|w|d|h|mi|s)\S*)*) *$/
/** About 68 years. Caches treat more as this much, and a far larger number is no valid date. */
const MAX_SECONDS = 2 ** 31

function parseLifetime(text: string): Lifetime {
  const short = /^([AM])(\d+)$/.exec(text)
  if (short) return { seconds: Number(short[2]), isFromModification: short[1] === 'M' }
  const [, base, amounts = ''] =
    LIFETIME.exec(text.toLowerCase().trim()) ??
    rejectRule('write the time as "access plus 1 month"')
  let seconds = 0
  for (const [, count, unit] of amounts.matchAll(/(\d+)\S* +(y|mo|w|d|h|mi|s)/g)) {
    seconds += Number(count) * UNITS[unit as keyof typeof UNITS]
  }
  return { seconds, isFromModification: base === 'm' }
}

function setLifetime({ section }: Context, type: string, text = ''): void {
  section.lifetimes ??= new Map()
  section.lifetimes.set(type.toLowerCase(), parseLifetime(text))
}

export const EXPIRES_DIRECTIVES: Directives = {
  expiresactive(args, { section }) {
    section.isExpiresActive = takeOnOff(args)
  },
  expiresdefault(args, context) {
    setLifetime(context, '', takeWords(args, 1, 1, 'ExpiresDefault "access plus 1 month"')[0])
  },
  expiresbytype(args, context) {
    const [type, text] = takeWords(args, 2, 2, 'ExpiresByType text/css "access plus 1 month"')
    setLifetime(context, type, text)
  },
}

export function setExpiry(r: ApacheRequest, headers: Headers, maker: Maker): void {
  const isError = (r.response?.status ?? 0) >= 400
  if (isError || !settingOf(r, 'isExpiresActive') || headers.has('expires')) return
  // Apache's redirects have an HTML body, and so get the lifetime of HTML.
  const header = maker === 'built-in' ? 'text/html' : (headers.get('content-type') ?? '')
  const type = header.replace(/\s*;.*/, '').toLowerCase()
  const [lifetime] = [type, type.replace(/\/.*/, '/*'), ''].flatMap(
    (key) => r.sections.findLast(({ lifetimes }) => lifetimes?.has(key))?.lifetimes?.get(key) ?? [],
  )
  if (!lifetime) return
  const now = Math.floor(Date.now() / 1000)
  const start = lifetime.isFromModification
    ? Date.parse(headers.get('last-modified') ?? '') / 1000
    : now
  if (Number.isNaN(start)) return
  const maxAge = Math.min(Math.max(start + lifetime.seconds - now, 0), MAX_SECONDS)
  headers.append('cache-control', `max-age=${maxAge}`)
  headers.set('expires', new Date((now + maxAge) * 1000).toUTCString())
}
