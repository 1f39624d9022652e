import { comparableName } from '../../url/host.ts'
import { fitsHost, type HostPattern, onlyNameOf } from '../../url/host-pattern.ts'
import type { Facet } from '../index/clue.ts'
import type { Condition } from './condition.ts'

const byHost: Facet = ({ c }) => [comparableName(c.host)]

export function hostIn(patterns: readonly HostPattern[]): Condition {
  const name = patterns.length === 1 && onlyNameOf(patterns[0] as HostPattern)
  return {
    test: ({ c }) => patterns.some((pattern) => fitsHost(pattern, c.host, c.scheme)),
    shelvings: () => (name ? [{ facet: byHost, value: name }] : []),
    describe: () => ({ kind: 'host', hosts: patterns.map(({ written }) => written) }),
  }
}

export const schemeIs = (scheme: string): Condition => ({
  test: ({ c }) => c.scheme === scheme,
  describe: () => ({ kind: 'scheme', scheme }),
})
