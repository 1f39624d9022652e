import type { Route } from '../router/table.ts'
import { parsePattern } from '../tree/pattern.ts'

/** A path that the route serves. */
export const samplePath = ({ pattern }: Route): string =>
  parsePattern(pattern).shape.replace(/[?#]/g, '1')
