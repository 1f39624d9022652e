// `serveFiles` may send a file for a path at which Caddy would not: `/report` for `/report.html`
// with clean URLs, or `/admin` for `/admin/index.html` after a rewrite. A route with `basic_auth`
// therefore also matches if its matchers match the path of the file that would be sent.
// A compressed copy, such as `/report.html.gz`, counts as its original.

import { findFileServer } from '../../../../files/app-files.ts'
import { urlPathOf } from '../../../../files/file-paths.ts'
import { uncompressedPath } from '../../../../files/precompressed.ts'
import { fileServerRequests } from '../../../../files/request-marks.ts'
import { andThen } from '../../../../http/maybe-promise.ts'
import type { LayerContext } from '../../../../router/layer.ts'
import type { Condition, MatchResult } from '../../../../rules/conditions/condition.ts'
import { anyOf } from '../../../../rules/conditions/logic.ts'
import type { Scope } from '../../../../rules/scope.ts'

// What `serveFiles` may add to a path, once that has lost its trailing slash.
const ENDINGS = ['', '.html', '.htm', '/', '/index.html', '/index.htm', '/index.txt']

export function coverFileSpellings(matchers: Condition): Condition {
  const matchesAt = (path: string, scope: Scope): MatchResult => matchers.test({ ...scope, path })
  // This test needs no I/O, and rules out nearly every request.
  const mayLeadToMatch = anyOf(
    ENDINGS.map((ending) => ({
      test: (scope) =>
        matchesAt(uncompressedPath(scope.path).replace(/\/$/, '') + ending || '/', scope),
    })),
  )

  function matchesFile(scope: Scope): MatchResult {
    return andThen(findSentFile(scope.c), (path) => {
      // Caddy serves a folder's index too, and tests only the folder's path.
      if (!path || path === scope.path || path.startsWith(`${scope.path}index.`)) return false
      const folder = path.replace(/(?<=\/)index\.\w+$/, '')
      return andThen(matchesAt(path, scope), (matches) => matches || matchesAt(folder, scope))
    })
  }

  return {
    test: (scope) =>
      andThen(
        matchers.test(scope),
        (matches) =>
          matches || andThen(mayLeadToMatch.test(scope), (may) => may && matchesFile(scope)),
      ),
    describe: () => ({ kind: 'any', of: [matchers] }),
  }
}

/** Returns the URL path of the file that `serveFiles` would send for the current path. */
function findSentFile(c: LayerContext): string | undefined | Promise<string | undefined> {
  const serves = findFileServer(c)?.serves
  if (!serves) return undefined
  // A built site shows its files only to a marked request, so the mark is lent for this lookup.
  const wasMarked = fileServerRequests.has(c.request)
  fileServerRequests.add(c.request)
  return andThen(serves.planFor(c), ({ page, isFallback }) => {
    if (!wasMarked) fileServerRequests.delete(c.request)
    return page && !isFallback ? urlPathOf(uncompressedPath(page.path)) : undefined
  })
}
