// Reads the flags of a RewriteRule, such as `[R=301,L]`.
import { rejectRule } from '../../../reading/invalid-rule.ts'
import { splitOnce } from '../../syntax/words.ts'

/** The flags that take no value: each one's meaning, with its short and its long name. */
const SWITCHES = {
  isLast: 'l last',
  isEnd: 'end',
  isChained: 'c chain',
  ignoresCase: 'nc nocase',
  skipsEscaping: 'ne noescape',
  skipsSubrequests: 'ns nosubreq',
  isProxy: 'p proxy',
  passesThrough: 'pt passthrough',
  appendsQuery: 'qsa qsappend',
  discardsQuery: 'qsd qsdiscard',
  splitsAtLastMark: 'qsl qslast',
  discardsPathInfo: 'dpi discardpath',
  keepsSpacesFromPlus: 'bnp backrefnoplus',
  escapesOnlyControls: 'bctls',
  allowsQuestionMark: 'unsafeallow3f',
  // These two concern paths outside the document root, where no file exists here.
  hasNoEffect: 'unsafeprefixstat unc',
}

type Switch = keyof typeof SWITCHES

const SWITCH_BY_NAME = new Map(
  Object.entries(SWITCHES).flatMap(([key, names]) =>
    names.split(' ').map((name) => [name, key as Switch]),
  ),
)

export interface Flags extends Partial<Record<Switch, boolean>> {
  /** From `R`, `F` or `G`. It need not be that of a redirect. */
  status?: number
  hasRedirectFlag?: boolean
  /** `B`: the bytes to escape in groups, or '' for all but letters, digits and `_`. */
  escapedBytes?: string
  /** `BNE`: the bytes not to escape. */
  keptBytes?: string
  skipCount?: number
  /** `N`: how often the list may start again. */
  maxRounds?: number
  type?: string
  handler?: string
  env: string[]
  cookies: string[]
}

const NAMED_STATUSES = new Map([
  ['temp', 302],
  ['permanent', 301],
  ['seeother', 303],
])

/** Apache allows 32,000 rounds, which would take too much of a Worker's time. */
const MAX_ROUNDS = 1000

/** Splits `[A,B=1]` into names in lower case and their values. */
export function splitFlags(text: string | undefined): [string, string][] {
  if (text === undefined) return []
  if (!/^\[.*\]$/s.test(text)) {
    rejectRule(
      'its flags cannot be read: write them like [R=301,L], with no space, and quote a pattern that has one',
    )
  }
  return text
    .slice(1, -1)
    .split(',')
    .map((flag) => {
      const [name, value = ''] = splitOnce(flag.trim(), '=')
      return [name.toLowerCase(), value]
    })
}

export function parseFlags(text: string | undefined): Flags {
  const flags: Flags = { env: [], cookies: [] }
  for (const [name, value] of splitFlags(text)) {
    const key = SWITCH_BY_NAME.get(name)
    if (key) flags[key] = true
    else if (name === 'r' || name === 'redirect') {
      flags.status = value ? parseStatus(value) : (flags.status ?? 302)
      flags.hasRedirectFlag = true
    } else if (name === 'f' || name === 'forbidden') flags.status = 403
    else if (name === 'g' || name === 'gone') flags.status = 410
    else if (name === 'b') flags.escapedBytes = value
    else if (name === 'bne') flags.keptBytes = value
    else if (name === 's' || name === 'skip')
      flags.skipCount = Math.max(parseInt(value, 10) || 0, 0)
    else if (name === 'n' || name === 'next')
      flags.maxRounds = Math.min(Number(value) || MAX_ROUNDS, MAX_ROUNDS)
    else if (name === 't' || name === 'type') flags.type = value
    else if (name === 'h' || name === 'handler') flags.handler = value
    else if (name === 'e' || name === 'env') flags.env.push(value)
    else if (name === 'co' || name === 'cookie') flags.cookies.push(value)
    else rejectRule(`"${name.toUpperCase()}" is no flag: correct it, or remove it`)
  }
  return flags
}

function parseStatus(text: string): number {
  const status = NAMED_STATUSES.get(text.toLowerCase()) ?? parseInt(text, 10)
  return status >= 200 && status < 600 ? status : rejectRule(`R=${text} is no status: write R=301`)
}
