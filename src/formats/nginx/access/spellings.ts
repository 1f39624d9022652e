// The Router may serve the route `/admin` for `/admin/` or `/ADMIN`, which `location = /admin` does not
// match. So before a request goes to the app, the config also judges the route's own spelling.

import { decodeToBytes, lowerCaseAscii } from '../../../url/bytes.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { spellAsRouted } from '../../web-server/route-spelling.ts'
import { routeAt } from '../../web-server/site-files.ts'
import type { NginxScope } from '../scope.ts'

/** Returns the other paths under which the config may guard what the current path leads to. */
export function otherSpellings(scope: NginxScope): string[] {
  const { uri, c } = scope
  const merged = mergeSlashes(uri)
  const spellings = new Set([merged])
  const route = routeAt(scope, merged)
  if (route) {
    const { pattern, isPrefix } = route
    // A mounted Router has options of its own, so it may accept any spelling.
    if (isPrefix || c.router.options.caseInsensitive) {
      spellings.add(spellAsRouted(merged, c.method, c.router)).add(lowerCaseAscii(merged))
    }
    const isSlashOpen = isPrefix || /\?$/.test(pattern)
    for (const path of [...spellings]) {
      const bare = path.replace(/(?<=.)\/$/, '')
      if (isSlashOpen || pattern.endsWith('/')) spellings.add(bare === '/' ? bare : `${bare}/`)
      if (isSlashOpen || !/\/$|\/\*[^/]*$/.test(pattern)) spellings.add(bare)
    }
  }
  spellings.delete(uri)
  return [...spellings]
}

/** Whether a redirect's target differs from a path only in its slashes and its letter case. */
export function isSpellingOf(target: string, path: string): boolean {
  const targetPath = decodeToBytes(target.replace(/^\w+:\/\/[^/]*|[?#].*/gs, ''))
  const plain = (text: string): string => lowerCaseAscii(mergeSlashes(`${text}/`))
  return plain(targetPath) === plain(path)
}
