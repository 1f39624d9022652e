// This folder holds nginx's variables. This file knows which ones a config has, and parses the
// arguments that use them into templates (template.ts). built-in.ts has the variables of nginx
// itself, and map.ts and geo.ts those that are computed on first use.
import { getVariable } from '../../../rules/passes/scope.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { Directive } from '../syntax/parse.ts'
import type { Template, Variable, VariableScope } from './template.ts'

const REFERENCE = /\$(?:([1-9])|\{(\w+)\}|(\w+))?/g
const NAMED_GROUP = /\(\?P?[<']([a-z_]\w*)[>']/gi

export class Variables {
  /** How each variable of a `map` or a `geo` gets its value. */
  readonly computed: Map<string, Pick<Variable, 'read'>> = new Map()
  /** The values that `set` gives each variable, and the entries of each `map`. They are for `check`. */
  readonly assigned: Map<string, Set<string>> = new Map()
  readonly maps: Map<string, Directive> = new Map()
  readonly #defined: Set<string>
  readonly #findBuiltIn: (name: string) => Variable | undefined

  /** A variable may be used above the directive that defines it, so all names are gathered first. */
  constructor(all: Directive[], findBuiltIn: (name: string) => Variable | undefined) {
    this.#findBuiltIn = findBuiltIn
    this.#defined = new Set(all.flatMap(namesDefinedBy))
  }

  parse(word: string): Template {
    if (!word.includes('$')) return [word]
    const parts: (string | Variable)[] = []
    let end = 0
    for (const { 0: written, 1: digit, 2: braced, 3: bare, index } of word.matchAll(REFERENCE)) {
      const name = digit ?? braced ?? bare
      if (!name) rejectRule('a "$" names no variable: remove it, or write it as %24 in a URL')
      parts.push(word.slice(end, index), digit ? capture(digit) : this.#find(name))
      end = index + written.length
    }
    return [...parts, word.slice(end)].filter((part) => part !== '')
  }

  /** Rejects a `${NAME}` that the `env` option has left unfilled. */
  refusePlaceholders(words: string[]): void {
    for (const word of words) {
      const name = word.includes('${') && /\$\{([A-Z][A-Z\d_]*)\}/.exec(word)?.[1]
      if (name) this.#find(name)
    }
  }

  #find(written: string): Variable {
    const name = written.toLowerCase()
    const builtIn = this.#findBuiltIn(name)
    // `set $args` changes the query itself, so that variable has no second value.
    if (this.#defined.has(name) && name !== 'args') {
      const read = (scope: VariableScope): string =>
        getVariable(scope, name) ?? (this.computed.get(name) ?? builtIn)?.read(scope) ?? ''
      return { name, read }
    }
    // `${HOST}` is a placeholder that was left unfilled, although nginx would read it as `$host`.
    if (builtIn && /[a-z]/.test(written)) return builtIn
    return rejectRule(
      /[a-z]/.test(written)
        ? `the variable $${written} is not known: define it with set or map, or pass it in the env option`
        : `the placeholder ${written} has no value: pass it in the env option`,
    )
  }
}

const capture = (digit: string): Variable => ({
  name: digit,
  read: ({ captures }) => captures[Number(digit)] ?? '',
})

/** Parses the `$name` that a directive defines. */
export function parseVariableName(word: string): string {
  if (!/^\$\w+$/.test(word)) rejectRule('write the variable as $name')
  return word.slice(1).toLowerCase()
}

/** Returns the variables that a directive defines, including the named groups of its patterns. */
export function namesDefinedBy({ name, args, block }: Directive): string[] {
  const names: string[] = []
  const addGroups = (word: string): void => {
    if (!word.includes('(?')) return
    for (const [, group = ''] of word.matchAll(NAMED_GROUP)) names.push(group.toLowerCase())
  }
  args.forEach(addGroups)
  if (name === 'map') for (const entry of block ?? []) addGroups(entry.name)
  const isAssignment = name === 'set' || name.endsWith('_set') || name.startsWith('set_by_')
  const hasTable = name === 'map' || name === 'geo' || name === 'split_clients'
  const own = isAssignment ? args[0] : hasTable ? args.at(-1) : undefined
  if (own?.startsWith('$')) names.push(own.slice(1).toLowerCase())
  return names
}

/** Returns the variables that a directive mentions, in its arguments or in the entries of its map. */
export function namesReadBy({ name, args, block = [] }: Directive): string[] {
  const words = name === 'map' ? [...args, ...block.flatMap((entry) => entry.args)] : args
  return [...words.join(' ').matchAll(/\$\{?(\w+)/g)].map(([, read = '']) => read.toLowerCase())
}
