// Finds a prefix location whose `deny` or password a regex location gets past. With
// `location /private/ { deny all; }`, a later `location ~ \.css$` still serves `/private/a.css`.

import type { RuleWarning } from '../../../rules/rule.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Block } from '../config/block.ts'
import { nameOf } from '../phases.ts'
import type { Directive } from '../syntax/parse.ts'

const refusesAll = ({ script, settings }: Block): boolean =>
  script.some(({ returns }) => returns && returns.status >= 400) ||
  (settings.addressRules?.[0]?.range === 'all' && !settings.addressRules[0].allows)

const isGuarded = (block: Block): boolean =>
  refusesAll(block) ||
  Boolean(block.settings.isInternal || block.settings.authBasic || block.settings.authRequest) ||
  (block.settings.addressRules?.some(({ allows }) => !allows) ?? false)

export function findBypassedGuard(guard: Block): [Directive, RuleWarning] | undefined {
  const { match, parent } = guard
  // A refusal in `location /` is meant for whatever no other location takes.
  if (match?.modifier !== '' || match.text === '/' || !parent || !isGuarded(guard)) return undefined
  const patterns = parent.locations?.patterns
  if (!patterns) return undefined
  const regexes = patterns.values.map((_, at) => patterns.regexAt(at))
  const nested = guard.locations?.patterns
  const isTakenInside = (path: string): boolean =>
    nested?.values.some((_, at) => nested.regexAt(at).find(path, 0)) ?? false

  for (const [at, location] of patterns.values.entries()) {
    // A pattern that names the folder is an exception on purpose, and a redirect gives nothing away.
    const isMeant = location.match?.text.replaceAll('\\', '').includes(match.text)
    if (isMeant || isGuarded(location) || location.script.some(({ returns }) => returns)) continue
    const path = guessPaths(match.text, location.match?.text ?? '').find(
      (guess) =>
        regexes[at]?.find(guess, 0) &&
        !regexes.slice(0, at).some((earlier) => earlier.find(guess, 0)) &&
        !isTakenInside(guess),
    )
    if (path === undefined) continue
    const problem = `does not guard ${bytesToText(path)}, because ${nameOf(location)} wins over a prefix`
    const fix = `Write it as location ^~ ${bytesToText(match.text)}, so that no regex is tried`
    return [guard.directive, { kind: 'bypassed-guard', problem, fix }]
  }
  return undefined
}

/** Makes up paths under a prefix from the words of a pattern, such as the extensions that it lists. */
function guessPaths(prefix: string, pattern: string): string[] {
  const folder = prefix.replace(/\/?$/, '/')
  const words = ['txt', ...(pattern.replace(/\\[a-z]|\?/gi, '').match(/[\w-]+/g) ?? [])]
  return words.flatMap((word) => [`a.${word}`, word, `${word}/a`].map((name) => folder + name))
}
