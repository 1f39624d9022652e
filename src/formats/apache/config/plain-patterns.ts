// Recognises the patterns of which long lists consist, such as `^old/page\.html$` and `^old/(.*)$`.
// Such a pattern is valid and matches at one path only, so its rule can wait until a request needs it.
import type { RuleKey } from '../../../rules/index/key-index.ts'

const PLAIN_PATTERN =
  /^\^(?:\/\?)?((?:[\w/~%,=@:&!'\x80-\xff-]|\\[./ +()-]){1,1000}?)(?:(?:\/\?)?\$|(\/(?:\(\.[*+]\)|\.[*+])\$?|\(\/\.\*\)\?\$))$/

export function keyOfPattern(pattern: string): RuleKey | undefined {
  const [, literal, subpaths] = PLAIN_PATTERN.exec(pattern) ?? []
  if (literal === undefined || (pattern.startsWith('^/?') && literal[0] === '/')) return undefined
  const path = literal.includes('\\') ? literal.replaceAll('\\', '') : literal
  return { path, hasSubpaths: subpaths !== undefined }
}
