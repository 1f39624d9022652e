// Reads a config together with the files that it includes, and fills in their `${NAME}` placeholders.
import { bytesToText, textToBytes } from '../../../url/bytes.ts'
import { decodeDocument, type RuleFile, rejectFile } from '../../reading/rule-file.ts'
import type { WebServerOptions } from '../../web-server/options.ts'
import { type Directive, parseDirectives } from './parse.ts'
import { stockFile } from './stock-files.ts'

export type Sources = Pick<WebServerOptions, 'includes' | 'env'>

/** How messages refer to the main file. */
export const MAIN_FILE = 'nginx.conf'

/** Counts blocks and includes together. */
const MAX_DEPTH = 100
/** Files that include each other several times could otherwise multiply without end. */
const MAX_DIRECTIVES = 1_000_000

/** Returns the config as one tree. An `include` stays in it only if it has a `problem`. */
export function readConfig(file: RuleFile, sources: Sources): Directive[] {
  const parsedFiles = new Map<string, Directive[]>()
  let count = 0

  function parseIncluded(name: string): Directive[] {
    const parsed = parsedFiles.get(name) ?? parseFile(sources.includes?.[name] ?? '', name, sources)
    parsedFiles.set(name, parsed)
    return parsed
  }

  function expand(list: Directive[], chain: string[], depth: number, into: Directive[] = []) {
    count += list.length
    if (count > MAX_DIRECTIVES || depth > MAX_DEPTH) {
      rejectFile(MAIN_FILE, 'with its includes it is too long or too deeply nested. Simplify it')
    }
    for (const directive of list) {
      const { name, block } = directive
      if (block) into.push({ ...directive, block: expand(block, chain, depth + 1) })
      else if (name === 'include') include(directive, chain, depth, into)
      else into.push(directive)
    }
    return into
  }

  function include(directive: Directive, chain: string[], depth: number, into: Directive[]): void {
    const { args, file, line } = directive
    const wanted = bytesToText(args[0] ?? '')
    const names = findIncluded(wanted, sources)
    const stock = stockFile(wanted)
    const refuse = (problem: string): number => into.push({ ...directive, problem })
    if (args.length !== 1) {
      refuse('write it as include FILE;')
    } else if (names.some((name) => chain.includes(name))) {
      refuse('the file includes itself: remove this line')
    } else if (names.length > 0) {
      for (const name of names) expand(parseIncluded(name), [...chain, name], depth + 1, into)
    } else if (stock !== undefined) {
      into.push(...parseDirectives(stock, file).map((inner) => ({ ...inner, line })))
    } else {
      refuse(
        `the included file is missing, and may control access: pass its text as includes[${JSON.stringify(wanted)}], or "" if there is none`,
      )
    }
  }

  return expand(parseFile(file, undefined, sources), [], 0)
}

function parseFile(file: RuleFile, name: string | undefined, { env }: Sources): Directive[] {
  // A lone carriage return ends a line too, or the first comment would swallow the whole file.
  const text = decodeDocument(file, name ?? MAIN_FILE).replace(/\r(?!\n)/g, '\n')
  return parseDirectives(textToBytes(env ? fillPlaceholders(text, env) : text), name)
}

/** Like the `envsubst` of Docker's image, it fills in `${NAME}` and `$NAME` only if NAME is defined. */
const fillPlaceholders = (text: string, env: NonNullable<Sources['env']>): string =>
  text.replace(/\$(?:\{(\w+)\}|([a-z_]\w*))/gi, (written, braced, bare) => {
    const name: string = braced ?? bare
    return (Object.hasOwn(env, name) ? env[name] : undefined) ?? written
  })

/** `/etc/nginx/a.conf`, `./a.conf` and `a.conf.template` are all names for `a.conf`. */
const shortName = (name: string): string =>
  name.replace(/^(?:\.\/|(?:\/usr\/local)?\/etc\/nginx\/)/, '').replace(/\.template$/, '')

/** Returns the keys of `includes` that a name or a glob stands for, in the order of nginx. */
export function findIncluded(wanted: string, { includes = {} }: Sources): string[] {
  if (Object.hasOwn(includes, wanted)) return [wanted]
  const glob = shortName(wanted)
  const matching = Object.keys(includes).filter((name) => matchesGlob(glob, shortName(name)))
  const byShortName = new Map(matching.map((name) => [shortName(name), name]))
  return [...byShortName.keys()].sort().map((name) => byShortName.get(name) as string)
}

/** Matches `*`, `?` and `[a-z]`, none of which stands for a slash. */
function matchesGlob(glob: string, name: string): boolean {
  // These are the offsets in the name that the glob so far can reach, so nothing backtracks.
  let offsets = new Set([0])
  for (const [token] of glob.matchAll(/\[[^\]/]{1,64}\]|./gs)) {
    const next = new Set<number>(token === '*' ? offsets : [])
    for (const at of token === '*' ? next : offsets) {
      if (at < name.length && matchesCharacter(token, name.charAt(at))) next.add(at + 1)
    }
    offsets = next
  }
  return offsets.has(name.length)
}

function matchesCharacter(token: string, character: string): boolean {
  if (token === '*' || token === '?') return character !== '/'
  if (token.length === 1) return token === character
  const members = [...token.replace(/^\[[!^]?|\]$/g, '').matchAll(/(.)(?:-(.))?/gs)]
  const isListed = members.some(([, low = '', high = low]) => low <= character && character <= high)
  return character !== '/' && isListed !== /^\[[!^]/.test(token)
}
