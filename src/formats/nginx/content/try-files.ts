// `try_files`. The first argument that exists is served in place, so the location for that file's own
// path has no say. The last argument is not looked for: the request starts over with it.
import type { Task } from '../../../http/task.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { isPhpFile } from '../../web-server/site-files.ts'
import type { TryFiles } from '../config/block.ts'
import type { DirectiveTypes } from '../config/loader.ts'
import { runsPhp } from '../proxy/request.ts'
import { goTo, isRoute, type NginxScope, type Outcome, setUri, traceDirective } from '../scope.ts'
import { parseStatus } from '../syntax/values.ts'
import { fill, isLiteral, type Template } from '../variables/template.ts'
import { lookUpOnDisk, underRoot } from './disk-paths.ts'

export const TRY_FILES_DIRECTIVES: DirectiveTypes = {
  try_files: {
    within: ['server', 'location'],
    args: [2, Infinity],
    load(directive, block, { variables }) {
      const last = directive.args.at(-1) as string
      block.tryFiles = {
        directive,
        candidates: directive.args.slice(0, -1).map((word) => ({
          name: variables.parse(word.replace(/\/$/, '')),
          wants: word.endsWith('/') ? 'folder' : 'file',
        })),
        fallback: last.startsWith('=') ? parseStatus(last.slice(1)) : variables.parse(last),
      }
    },
  },
}

/** Returns undefined if it has found something, which the content phase then serves. */
export function* runTryFiles(scope: NginxScope, tryFiles: TryFiles): Task<Outcome | undefined> {
  const { directive, candidates, fallback } = tryFiles
  const { replaces } = scope.block.settings.root
  const prefix = typeof replaces === 'object' ? scope.uri.slice(0, replaces.prefix.length) : ''
  // Under an alias, nginx takes the location's prefix off every argument that has a variable.
  const nameOf = (template: Template): string => {
    const name = fill(template, scope)
    return !isLiteral(template) && name.startsWith(prefix) ? name.slice(prefix.length) : name
  }
  traceDirective(scope, directive)
  if (replaces && scope.hasLeftLocation) return 500

  for (const { name: template, wants } of candidates) {
    const name = nameOf(template)
    const uri = prefix + name
    // `$uri.html` is not asked of the routes, since any route with a param would accept it.
    const mayBeRoute = wants === 'file' && (uri === scope.uri || isLiteral(template))
    const hasRouteThere = mayBeRoute && isRoute(scope, uri)
    // PHP source is not among the published files, so the upstream has to say whether it exists.
    const isScript = wants === 'file' && isPhpFile(uri) && runsPhp(scope.block)
    const isFound =
      hasRouteThere || isScript || (yield* lookUpOnDisk(scope, underRoot(scope, name))) === wants
    traceEvent(
      scope,
      () => `${bytesToText(uri)} is ${isFound ? 'a' : 'no'} ${hasRouteThere ? 'route' : wants}`,
    )
    if (!isFound) continue
    scope.isFallback ||= isLiteral(template) && uri !== scope.uri
    if (replaces === 'all' && wants === 'folder') return undefined
    scope.addsUriToAlias = replaces === 'all'
    setUri(scope, uri)
    return undefined
  }
  if (typeof fallback === 'number') return fallback
  scope.isFallback = isLiteral(fallback)
  return goTo(scope, nameOf(fallback))
}
