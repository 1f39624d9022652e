// The directives that Apache carries out while it reads a config: `<IfModule>` and its kin, `Define`
// and `Include`.
import { bytesToText, textToBytes } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type Directive, parseDirectives } from '../syntax/directives.ts'
import { hasWildcard, splitWords, takeWords, wildcardsToPattern } from '../syntax/words.ts'
import {
  type Context,
  compilePattern,
  type DirectiveParser,
  type Directives,
  readIncluded,
  requireServerConfig,
} from './context.ts'

/** Loads the lines inside a container. It is passed in, because load.ts imports the containers. */
export type LoadChildren = (directives: readonly Directive[] | undefined, context: Context) => void

// The modules whose directives are run or passed over. Every module of access control counts too, so
// that its directives are refused, and not skipped.
const LOADED_MODULE =
  /^(?:core|so|http|version|rewrite|alias|headers|expires|dir|mime|negotiation|env|setenvif|autoindex|deflate|brotli|filter|ssl|http2|remoteip|log_config|proxy(?:_http|_fcgi|_balancer|_wstunnel)?|allowmethods|access_compat|auth[nz]*_\w+|shib\w*)$/

const isModuleLoaded = (name: string): boolean =>
  LOADED_MODULE.test(/^(?:mod_)?(\w+)\.c$|^(\w+)_module$/.exec(name)?.slice(1).join('') ?? '')

const VERSION = [2, 4, 65]
const MAX_INCLUDES = 10_000
// Certbot adds this include to every site, and it holds only ciphers.
const CERTBOT_OPTIONS = '/etc/letsencrypt/options-ssl-apache.conf'

export function preprocessorDirectives(loadChildren: LoadChildren): Directives {
  const loadIf =
    (test: (text: string, context: Context) => boolean): DirectiveParser =>
    (args, context, { children }) => {
      const text = splitWords(args).join(' ')
      if (!text) rejectRule('write what to test, as in <IfModule mod_rewrite.c>')
      const isNegated = text.startsWith('!')
      if (test(text.replace(/^! ?/, ''), context) !== isNegated) loadChildren(children, context)
    }

  const include: DirectiveParser = (args, context, directive) => {
    requireServerConfig(context)
    const [pattern] = takeWords(args, 1, 1, 'Include conf/site.conf')
    for (const name of findIncluded(pattern, context, directive)) {
      const { including = [] } = context
      if (including.includes(name) || ++context.load.includedCount > MAX_INCLUDES) {
        rejectRule('the files include each other without end: remove this line')
      }
      const source = readIncluded(context, name)
      const file = bytesToText(name)
      const place = { file, source: context.source + source, including: [...including, name] }
      loadChildren(parseDirectives(source, file), { ...context, ...place, isFileNamed: true })
    }
  }

  return {
    '<ifmodule': loadIf(isModuleLoaded),
    '<ifdefine': loadIf((name, { load }) => load.defined.has(name)),
    '<ifversion': loadIf(matchesVersion),
    define(args, { load }) {
      const [name, value = ''] = takeWords(args, 1, 2, 'Define NAME value')
      load.defined.set(name, value)
    },
    undefine(args, { load }) {
      load.defined.delete(takeWords(args, 1, 1, 'UnDefine NAME')[0])
    },
    include,
    includeoptional: include,
  }
}

/** Returns the names in `includes` that a file name, a folder or a wildcard stands for. */
function findIncluded(pattern: string, context: Context, { name }: Directive): string[] {
  const known = Object.keys(context.load.options.includes ?? {}).map(textToBytes)
  if (known.includes(pattern)) return [pattern]
  if (pattern === CERTBOT_OPTIONS) return []
  const ending = hasWildcard(pattern) ? '$' : '/'
  const regex = compilePattern(
    context,
    `^${wildcardsToPattern(pattern.replace(/\/$/, ''))}${ending}`,
  )
  const found = known.filter((file) => regex.find(file, 0)).sort()
  if (found.length > 0) return found
  // Even an optional file may hold access rules, so the user has to say that there is none.
  const otherwise = name === 'include' ? '' : `, or '' if there is none`
  const key = JSON.stringify(bytesToText(pattern))
  return rejectRule(`the file is not known: pass its contents as includes[${key}]${otherwise}`)
}

function matchesVersion(text: string, context: Context): boolean {
  const [, pattern] = /^(?:~ |=?=? ?\/)(.*?)\/?$/.exec(text) ?? []
  if (pattern) return compilePattern(context, pattern).find(VERSION.join('.'), 0) !== null
  const [, operator, version] =
    /^([<>=]?=?) ?(\d+(?:\.\d+){0,2})$/.exec(text) ?? rejectRule('write it as <IfVersion >= 2.4>')
  const parts = (version as string).split('.').map(Number)
  const difference = VERSION.map((part, i) => part - (parts[i] ?? 0)).find(Boolean) ?? 0
  return (operator || '=').includes(['<', '=', '>'][Math.sign(difference) + 1] as string)
}
