import { comparableName } from '../../url/host.ts'
import { matchShape, type Shape } from '../shape.ts'
import type { Condition } from './condition.ts'

/**
 * A host with placeholders, each within one label. `shape` has slashes for the dots, so that labels
 * are matched as segments are. Its captures join those that are there.
 */
export const hostShape = (shape: Shape): Condition => ({
  test(scope): boolean {
    const found = matchShape(shape, comparableName(scope.c.host).replaceAll('.', '/'))
    if (!found) return false
    const captures = Array.from(scope.captures)
    for (const [slot, text] of Array.from(found).entries()) {
      if (text !== undefined) captures[slot] = text.replaceAll('/', '.')
    }
    scope.captures = captures
    return true
  },
})
