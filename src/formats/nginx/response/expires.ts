// `expires`, which sets `Expires` and `Cache-Control`.
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ALSO_IN_IF, type DirectiveTypes } from '../config/loader.ts'
import type { NginxScope } from '../scope.ts'
import { parseChoice, quoted, toSeconds } from '../syntax/values.ts'
import { fill, isLiteral } from '../variables/template.ts'

const DAY = 86_400

export const EXPIRES_DIRECTIVES: DirectiveTypes = {
  expires: {
    within: ALSO_IN_IF,
    args: [1, 2],
    load({ args }, { settings }, { variables }) {
      const word = args.at(-1) as string
      const value = variables.parse(word)
      const isFromModified = args.length > 1 && Boolean(parseChoice(args[0] as string, 'modified'))
      if (isLiteral(value) && word !== 'off' && !lifetimeOf(word, 0, 0)) {
        rejectRule(`${quoted(word)} is no time: write one like 1h, 30d, -1, max, epoch or off`)
      }
      settings.expires = { value, isFromModified }
    },
  },
}

export function writeExpires(scope: NginxScope, headers: Headers): void {
  const { expires } = scope.block.settings
  if (!expires) return
  const now = Math.floor(Date.now() / 1000)
  const modified = expires.isFromModified && Date.parse(headers.get('last-modified') ?? '') / 1000
  const lifetime = lifetimeOf(fill(expires.value, scope), now, modified || now)
  if (!lifetime) return
  headers.set('expires', new Date(lifetime.endsAt * 1000).toUTCString())
  headers.set('cache-control', lifetime.maxAge < 0 ? 'no-cache' : `max-age=${lifetime.maxAge}`)
}

/** All times are in seconds. Returns undefined for `off`, and for a word that is no time. */
function lifetimeOf(
  word: string,
  now: number,
  start: number,
): { endsAt: number; maxAge: number } | undefined {
  if (word === 'epoch') return { endsAt: 1, maxAge: -1 }
  if (word === 'max')
    return { endsAt: Date.UTC(2037, 11, 31, 23, 55, 55) / 1000, maxAge: 3650 * DAY }
  const seconds = toSeconds(word.replace(/^[@+-]/, ''))
  if (seconds === undefined || !Number.isInteger(seconds) || seconds > 1000 * 365 * DAY)
    return undefined
  let endsAt = seconds === 0 ? now : start + (word.startsWith('-') ? -seconds : seconds)
  // `@15h30m` is the next time of day at which a clock in UTC shows that.
  if (word.startsWith('@')) endsAt = now + ((seconds - (now % DAY) + DAY) % DAY || DAY)
  return { endsAt, maxAge: endsAt - now }
}
