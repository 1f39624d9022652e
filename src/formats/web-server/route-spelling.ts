// The Router may serve the route `/admin` for `/admin/` or `/ADMIN`, which a config's rule for `/admin`
// does not match. This file finds the route's own spelling, so that the config can judge that too.
import type { RouterView } from '../../router/layer.ts'
import { ANY_METHOD } from '../../tree/tree.ts'
import { decodeToBytes, lowerCaseAscii } from '../../url/bytes.ts'
import { toUrlPath } from './site-files.ts'

/** Spells a path as its route does. Under a mount, the mounted Router's route spells the rest. */
export function spellAsRouted(path: string, method: string, router: RouterView): string {
  const urlPath = toUrlPath(path) ?? '/'
  const route = router.routeFor(method, urlPath) ?? router.routeFor(ANY_METHOD, urlPath)
  if (!route) return path
  const spelled = spellAsPattern(path, route.pattern)
  const mounted = (route.layers().at(-1) as { table?: RouterView } | undefined)?.table
  if (!mounted) return spelled
  const prefix = spelled.split('/', route.pattern.split('/').length - 1).join('/')
  return prefix + spellAsRouted(spelled.slice(prefix.length) || '/', method, mounted)
}

/** Gives a path the letter case and the final slash of its route's pattern. */
function spellAsPattern(path: string, pattern: string): string {
  const segments = pattern.split('/').map(decodeToBytes)
  const literals = new Map(segments.map((segment) => [lowerCaseAscii(segment), segment]))
  // The text beside a param, such as `.csv` in `:name.csv`.
  const affixes = segments.flatMap((segment) =>
    segment.includes(':') ? segment.split(/:\w+/) : [],
  )
  const spelled = path
    .split('/')
    .map((segment) => literals.get(lowerCaseAscii(segment)) ?? affixes.reduce(withCaseOf, segment))
    .join('/')
  if (pattern.includes('*')) return spelled
  return spelled.replace(/\/$/, '') + (pattern.endsWith('/') ? '/' : '')
}

/** Gives each place where a segment has the text, in any letter case, the case of that text. */
function withCaseOf(segment: string, text: string): string {
  if (!text) return segment
  let position = 0
  const between = lowerCaseAscii(segment)
    .split(lowerCaseAscii(text))
    .map(({ length }) => {
      const start = position
      position += length + text.length
      return segment.slice(start, start + length)
    })
  return between.join(text)
}
