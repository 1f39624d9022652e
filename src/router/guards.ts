// Middleware by path, from `use(pattern, …)`. The path at the lookup decides, once, so nothing that
// a middleware writes to it later can take a request past a guard.
import { malformed } from '../http/bad-url.ts'
import { createRecord } from '../tree/record.ts'
import { readParams } from '../tree/search.ts'
import { ANY_METHOD, createTree, type Tree, type TreeOptions } from '../tree/tree.ts'
import { canonicalPath, cleanPath } from '../url/path.ts'
import type { RequestContext } from './context.ts'
import { type Link, showParams } from './link.ts'
import type { Guard, Route } from './table.ts'

export function createGuard(route: Route, depth: number, options: TreeOptions): Guard {
  const treeOf = (settings: TreeOptions): Tree<Link> => {
    const tree = createTree<Link>(settings)
    tree.add(route)
    return tree
  }
  const exact = treeOf(options)
  const loose = treeOf({ caseInsensitive: true, pathSource: 'decoded' })
  return {
    ...route,
    depth,
    paramsAt: (path, isMounted) =>
      paramsIn(exact, path) ??
      paramsIn(exact, cleanPath(path)) ??
      (isMounted ? paramsIn(loose, loosestReading(path)) : undefined),
  }
}

/** A mounted app reads the path in its own way, which may ignore case or take `%2F` for a slash. */
function loosestReading(path: string): string {
  // Where such a `..` leads depends on the prefix that the app does not see.
  if (/\.\.%2F|%2F\.\./.test(path)) malformed()
  return cleanPath(canonicalPath(path, true) as string)
}

function paramsIn(tree: Tree<Link>, path: string): Record<string, string> | undefined {
  const leaf = tree.find(ANY_METHOD, path)
  if (!leaf) return undefined
  const params = createRecord<string>()
  try {
    readParams(params, leaf, path, path.length, true)
  } catch {
    malformed()
  }
  return params
}

/** The chain with the guards that fit the path, each after the middleware that was added before it. */
export function behindGuards(c: RequestContext, chain: Link[], isMounted?: boolean): Link[] {
  const front: Link[] = []
  let taken = 0
  for (const guard of c.router.guards) {
    const params = guard.paramsAt(c.path, isMounted)
    if (!params) continue
    const links = guard.links()
    let shared = 0
    while (links[shared] && links[shared] === chain[shared]) shared++
    front.push(...chain.slice(taken, shared))
    front.push(showParams(params), ...links.slice(shared), showParams(c.params))
    taken = Math.max(taken, shared)
  }
  return [...front, ...chain.slice(taken)]
}
