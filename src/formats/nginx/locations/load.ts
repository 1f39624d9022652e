// Loads `location` and `limit_except` blocks.
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type Block, createBlock } from '../config/block.ts'
import { type DirectiveTypes, type Loader, ONE_OR_MORE } from '../config/loader.ts'
import type { Directive } from '../syntax/parse.ts'
import { quoted } from '../syntax/values.ts'
import { Locations } from './table.ts'

type LocationMatch = NonNullable<Block['match']>

const METHOD =
  /^(?:GET|HEAD|POST|PUT|DELETE|MKCOL|COPY|MOVE|OPTIONS|PROPFIND|PROPPATCH|LOCK|UNLOCK|PATCH)$/

export const LOCATION_DIRECTIVES: DirectiveTypes = {
  location: { within: ['server', 'location'], args: [1, 2], hasBlock: true, load: loadLocation },
  limit_except: {
    within: ['location'],
    args: ONE_OR_MORE,
    hasBlock: true,
    load(directive, location, loader) {
      if (location.limitExcept) rejectRule('the location has a limit_except already: merge the two')
      const methods = directive.args.map((method) => method.toUpperCase())
      const unknown = methods.find((method) => !METHOD.test(method))
      if (unknown !== undefined)
        rejectRule(`${quoted(unknown)} is no method: list methods like GET POST`)
      if (methods.includes('GET')) methods.push('HEAD')
      const block = loader.fill(createBlock('limit_except', directive, location))
      location.limitExcept = { methods, block }
    },
  },
}

function loadLocation(directive: Directive, parent: Block, loader: Loader): void {
  const match = parseMatch(directive.args)
  const { modifier, text } = match
  if (parent.match) checkNesting(match, parent.match)
  parent.locations ??= new Locations(loader.options.engine)
  const { exact, prefixes, patterns, named } = parent.locations
  const create = (): Block => Object.assign(createBlock('location', directive, parent), { match })

  if (isRegex(match)) {
    const location = create()
    patterns.add(text, modifier === '~*', location)
    loader.fill(location)
    return
  }
  const siblings = modifier === '=' ? exact : modifier === '@' ? named : prefixes
  if (siblings.has(text)) {
    if (modifier === '@') return
    rejectRule('an earlier location has the same path: merge the two')
  }
  if (modifier === '=' && isPlainRedirect(directive)) exact.set(text, () => loader.fill(create()))
  else siblings.set(text, loader.fill(create()))
}

export const isRegex = (match: LocationMatch | undefined): boolean => match?.modifier[0] === '~'

function parseMatch([first = '', second]: string[]): LocationMatch {
  if (second === undefined && first.startsWith('@')) return { modifier: '@', text: first }
  const modifier = (/^(?:=|\^~|~\*?)/.exec(first)?.[0] ?? '') as LocationMatch['modifier']
  if (second !== undefined && (modifier === '' || modifier !== first)) {
    rejectRule(
      `${quoted(first)} is no modifier: use =, ^~, ~ or ~*, or quote a path that has spaces`,
    )
  }
  return { modifier, text: second ?? first.slice(modifier.length) }
}

function checkNesting(inner: LocationMatch, outer: LocationMatch): void {
  const fix = 'move it out into the server'
  if (outer.modifier === '=' || outer.modifier === '@') {
    rejectRule(`an exact or named location cannot hold another: ${fix}`)
  }
  if (inner.modifier === '@') rejectRule(`a named location cannot be nested: ${fix}`)
  if (!isRegex(inner) && !inner.text.startsWith(outer.text)) {
    rejectRule(`its path is outside the location around it: ${fix}`)
  }
}

/** Whether a location holds only something like `return 301 /new;`, which is certain to load. */
function isPlainRedirect({ block = [] }: Directive): boolean {
  const [only] = block
  if (block.length !== 1 || only?.name !== 'return' || only.block || only.problem) return false
  const [status = '', target = '$'] = only.args
  return only.args.length === 2 && /^30[12378]$/.test(status) && !target.includes('$')
}
