// `map`: a variable whose value is looked up on first use, and then kept for the request.

import { HttpError } from '../../../http/http-error.ts'
import { setVariable } from '../../../rules/passes/scope.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { labelOf } from '../../../rules/rule.ts'
import { bytesToText, lowerCaseAscii } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type DirectiveTypes, type Loader, originOf } from '../config/loader.ts'
import { PatternList } from '../patterns.ts'
import type { NginxScope } from '../scope.ts'
import { HostNames } from '../servers/host-names.ts'
import type { Directive } from '../syntax/parse.ts'
import { parseVariableName } from './index.ts'
import { assign, fill, type Template } from './template.ts'

/** The entries of a map. A plain entry stays as it was parsed, so a long map loads quickly. */
class MapTable {
  isVolatile = false
  /** Set if an entry that may decide about access could not be loaded. */
  isBroken = false
  readonly #strings = new Map<string, Directive>()
  readonly #patterns: PatternList<Directive>
  readonly #templates = new Map<Directive, Template>()
  readonly #loader: Loader
  #hostNames: HostNames<Directive> | undefined
  #fallback: Directive | undefined

  constructor(loader: Loader) {
    this.#loader = loader
    this.#patterns = new PatternList(loader.options.engine)
  }

  add(entry: Directive): void {
    const { name: key, args, block, problem } = entry
    if (problem) rejectRule(problem)
    if (args.length === 0 && key === 'hostnames') this.#hostNames ??= new HostNames()
    else if (args.length === 0 && key === 'volatile') this.isVolatile = true
    else if (args.length !== 1 || block)
      rejectRule('write an entry as KEY VALUE; and quote any braces')
    else this.#addPair(entry, key, args[0] as string)
  }

  #addPair(entry: Directive, key: string, value: string): void {
    const { variables } = this.#loader
    if (key.includes('${')) variables.refusePlaceholders([key])
    if (value.includes('$')) this.#templates.set(entry, variables.parse(value))
    if (key === 'default') {
      this.#fallback = entry
    } else if (key[0] === '~') {
      this.#patterns.add(key.replace(/^~\*?/, ''), key[1] === '*', entry)
    } else {
      const text = lowerCaseAscii(key[0] === '\\' ? key.slice(1) : key)
      const strings = this.#hostNames ?? this.#strings
      if (strings.has(text)) {
        rejectRule('the map has this key already, perhaps in another case: remove one of the two')
      }
      strings.set(text, entry)
    }
  }

  find(scope: NginxScope, source: string): Directive | undefined {
    const text = this.#hostNames ? source.replace(/\.$/, '') : source
    const key = lowerCaseAscii(text)
    const entry = this.#strings.get(key) ?? this.#hostNames?.get(key)
    // nginx tries no pattern on an empty value.
    if (entry || text === '') return entry ?? this.#fallback
    return this.#patterns.values[this.#patterns.find(scope, text)] ?? this.#fallback
  }

  valueOf(entry: Directive | undefined): Template {
    return entry ? (this.#templates.get(entry) ?? entry.args) : []
  }
}

export const MAP_DIRECTIVES: DirectiveTypes = {
  map: {
    within: ['http'],
    args: [2, 2],
    hasBlock: true,
    isDeclaration: true,
    load(directive, _, loader) {
      const [from = '', to = ''] = directive.args
      const name = parseVariableName(to)
      const source = loader.variables.parse(from)
      const table = new MapTable(loader)
      const markBroken = (): void => {
        table.isBroken = true
      }
      for (const entry of directive.block ?? []) {
        loader.attempt(entry, () => table.add(entry), markBroken, directive)
      }
      loader.variables.maps.set(name, directive)
      loader.variables.computed.set(name, {
        read: (scope: NginxScope) => lookUp(scope, name, source, table),
      })
    },
  },
}

function lookUp(scope: NginxScope, name: string, source: Template, table: MapTable): string {
  if (table.isBroken) throw new HttpError(403, 'Forbidden')
  // A map that depends on itself finds this value, and so does not recurse.
  setVariable(scope, name, '')
  const entry = table.find(scope, fill(source, scope))
  const value = assign(scope, name, table.valueOf(entry))
  if (table.isVolatile) scope.variables?.delete(name)
  if (scope.c.trace && entry) {
    scope.mapEntries ??= new Map()
    scope.mapEntries.set(name, entry)
  }
  traceEvent(scope, () => {
    const reason = entry
      ? `by ${labelOf({ origin: originOf(entry) })}`
      : 'as no entry of its map matches'
    return `$${name} is "${bytesToText(value)}", ${reason}`
  })
  return value
}
