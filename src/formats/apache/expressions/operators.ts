// The comparisons and file tests that expressions and `RewriteCond` have in common.
import { findFile } from '../../../files/find.ts'
import { runTask, type Task, wait } from '../../../http/task.ts'
import type { MatchResult } from '../../../rules/conditions/condition.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { normalizePath, pathBelow } from '../request/paths.ts'
import type { ApacheRequest } from '../request/request.ts'
import { entryAt } from '../request/walk.ts'

/** For each operator, the signs of `left - right` for which it is true. */
const SIGNS: Record<string, readonly number[]> = {
  '=': [0],
  '==': [0],
  eq: [0],
  '!=': [-1, 1],
  ne: [-1, 1],
  '<': [-1],
  lt: [-1],
  '<=': [-1, 0],
  le: [-1, 0],
  '>': [1],
  gt: [1],
  '>=': [0, 1],
  ge: [0, 1],
}

export const compare = <Value>(left: Value, operator: string, right: Value): boolean =>
  (SIGNS[operator] as number[]).includes(left < right ? -1 : Number(left > right))

/** Reads the digits at the start of the text, as C does. Without any, the number is 0. */
export const toInteger = (text: string): number => parseInt(text, 10) || 0

/** Runs a test such as `-f` on a disk path. `letter` is the test without its dash. */
export const testFile = (r: ApacheRequest, letter: string, path: string): MatchResult =>
  // A site's files have no links and no permission to execute.
  path.startsWith('/') && !'lLhx'.includes(letter) && runTask(runFileTest(r, letter, path))

function* runFileTest(r: ApacheRequest, letter: string, path: string): Task<boolean> {
  const entry = yield* entryAt(r, path)
  if (letter === 'd') return entry === 'folder'
  if (letter === 'e') return entry !== 'missing'
  if (letter !== 's' || entry !== 'file' || !r.files) return entry === 'file' || entry === 'route'
  const sitePath = pathBelow(r.site.root, normalizePath(path) as string) as string
  return (yield* wait(findFile(r.files, bytesToText(sitePath), r.c)))?.size !== 0
}
