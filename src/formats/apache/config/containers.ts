// The containers that open a section: `<VirtualHost>`, `<Directory>`, `<Files>`, `<Location>`,
// `<Proxy>` and `<If>`. request/walk.ts finds the sections that apply to a request.

import type { Condition } from '../../../rules/conditions/condition.ts'
import type { Regex } from '../../../rules/regex/compile.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { reachOf } from '../../web-server/reach.ts'
import { parseExpression } from '../expressions/parse.ts'
import { matchPrefix, normalizePath } from '../request/paths.ts'
import type { Directive } from '../syntax/directives.ts'
import { hasWildcard, splitWords, takeWords, wildcardsToPattern } from '../syntax/words.ts'
import {
  type Context,
  compilePattern,
  type DirectiveParser,
  type Directives,
  requireServerConfig,
} from './context.ts'
import type { LoadChildren } from './preprocessor.ts'
import { createServer, type Matched, type Section } from './section.ts'

export function sectionContainers(loadChildren: LoadChildren): Directives {
  function loadSection(directive: Directive, context: Context, directory?: string): Section {
    const section: Section = { directory }
    loadChildren(directive.children, { ...context, section, group: undefined })
    return section
  }

  const directory: DirectiveParser = (args, context, directive) => {
    requireServerLevel(context)
    const { server } = context
    const target = readTarget(args, context, directive)
    if (typeof target !== 'string') {
      server.regexDirectories.push(matching(target, loadSection(directive, context)))
      return
    }
    if (!target.startsWith('/') && !hasWildcard(target)) {
      rejectRule('the path is relative: write the whole path, as in <Directory /var/www/html>')
    }
    const folder = target.startsWith('/')
      ? (normalizePath(`${target}/`) ?? '/')
      : mergeSlashes(`${target}/`)
    const section = loadSection(directive, { ...context, folder }, folder)
    if (!hasWildcard(folder)) {
      server.directories.set(folder, [...(server.directories.get(folder) ?? []), section])
    } else server.wildcardDirectories.push(matching(compileWildcards(folder, context), section))
  }

  const files: DirectiveParser = (args, context, directive) => {
    const target = readTarget(args, context, directive)
    const regex = typeof target === 'string' ? compileWildcards(target, context) : target
    context.section.files ??= []
    context.section.files.push(matching(regex, loadSection(directive, context)))
  }

  const location: DirectiveParser = (args, context, directive) => {
    requireServerLevel(context)
    const target = readTarget(args, context, directive)
    const isWildcard = typeof target === 'string' && hasWildcard(target)
    const location = isWildcard ? compileWildcards(target, context) : target
    context.server.locations.push(
      matching(location, loadSection(directive, { ...context, location })),
    )
  }

  const proxy: DirectiveParser = (args, context, directive) => {
    requireServerLevel(context)
    const target = readTarget(args, context, directive)
    const isText = typeof target === 'string'
    const balancer = isText ? /^balancer:\/\/([^/]+)/i.exec(target)?.[1] : undefined
    const regex = isText ? compilePattern(context, `^${wildcardsToPattern(target, '.')}`) : target
    const inner = balancer ? { ...context, balancer: balancer.toLowerCase() } : context
    context.server.proxies.push(matching(regex, loadSection(directive, inner)))
  }

  const branch: DirectiveParser = (args, context, directive) => {
    context.section.ifChains ??= []
    const chains = context.section.ifChains
    if (directive.name === '<if') chains.push([])
    const chain = chains.at(-1)
    // A chain is empty if its `<If>` was invalid, and then no later branch can be chosen correctly.
    if (!chain || (directive.name !== '<if' && !chain.at(-1)?.condition)) {
      rejectRule('it follows no valid <If>: add one before it')
    }
    let condition: Condition | undefined
    if (directive.name !== '<else') {
      const words = splitWords(args)
      condition = parseExpression(words.length === 1 ? (words[0] as string) : args, context)
    }
    chain.push({ condition, section: loadSection(directive, context) })
  }

  return {
    '<virtualhost'(args, context, { children }) {
      requireServerLevel(context)
      const { site } = context.load
      if (context.server !== site.main) rejectRule('it is inside another: close that one first')
      const addresses = takeWords(args, 1, Infinity, '<VirtualHost *:80>')
      const server = createServer(
        addresses.map((address) => ({
          port: /:(\d+)$/.exec(address)?.[1] ?? '*',
          reach: reachOf(address),
        })),
      )
      site.virtualHosts.push(server)
      loadChildren(children, { ...context, server, section: server.section })
    },
    '<directory': directory,
    '<directorymatch': directory,
    '<files': files,
    '<filesmatch': files,
    '<location': location,
    '<locationmatch': location,
    '<proxy': proxy,
    '<proxymatch': proxy,
    '<if': branch,
    '<elseif': branch,
    '<else': branch,
  }
}

function requireServerLevel(context: Context): void {
  requireServerConfig(context)
  if (!context.section.isServer) rejectRule('it is inside another container: move it out')
}

/** Reads a container's argument. It is a pattern in `<FilesMatch x>` and in `<Files ~ x>`. */
function readTarget(args: string, context: Context, { name }: Directive): string | Regex {
  const [first, second] = takeWords(args, 1, Infinity, `${name} "…">`)
  if (first === '~' && second) return compilePattern(context, second)
  return name.endsWith('match') ? compilePattern(context, first) : first
}

const compileWildcards = (text: string, context: Context): Regex =>
  compilePattern(context, `^${wildcardsToPattern(text)}$`)

const matching = (target: string | Regex, section: Section): Matched => ({
  matches: (text) =>
    typeof target === 'string' ? matchPrefix(text, target) >= 0 : target.find(text, 0) !== null,
  section,
})
