// Works out the text that a pattern needs, as prefilters for the index. Small choices are
// multiplied out, so that the text which tells a rule from its neighbours stays in one piece:
//
//   ^/?old-1/?$           the whole text is "old-1" or "/old-1"
//   ^(?:a|b)/x1/(.*)      it starts with "a/x1/" or "b/x1/"
//   ^shop/.*\.(gif|png)   it starts with "shop/", and has ".gif" or ".png" anywhere
import { trimTrailingSlashes } from '../../../url/path.ts'
import { type PathLiteral, type Prefilter, unionOfPrefilters } from '../../index/prefilter.ts'
import { membersOf } from './byte-set.ts'
import { contains, flatten, type Node } from './tree.ts'

/** Two choices are multiplied out only if that gives at most this many texts. */
const MAX_PRODUCT = 16
/** A single choice may have this many. */
const MAX_TEXTS = 256
const MAX_CLASS_SIZE = 4

/** The bytes that the index's tree uses as markers, since no canonical path has them. */
const RESERVED = /[\0- "#?]/
const EVERY_RESERVED = /* @__PURE__ */ new RegExp(RESERVED, 'g')

/**
 * Replaces the reserved bytes, in a request's text and in the literals alike. They become slashes
 * because a 'whole' literal ignores trailing slashes, and so also the line feed that `$` may allow.
 */
export const normalize = (bytes: string): string =>
  RESERVED.test(bytes) ? bytes.replace(EVERY_RESERVED, '/') : bytes

export function prefiltersOfTree(tree: Node): Prefilter[] {
  const ignoresCase = contains(tree, (node) => node.kind === 'byte' && node.ignoresCase)

  /** `isAtStart` says that the node can match only at the start of the text. */
  function prefiltersOf(node: Node, isAtStart: boolean): Prefilter[] {
    switch (node.kind) {
      case 'choice':
        return unionOfPrefilters(node.items.map((item) => prefiltersOf(item, isAtStart)))
      case 'repeat':
        return node.min > 0 ? prefiltersOf(node.body, isAtStart) : []
      case 'atomic':
        return prefiltersOf(node.body, isAtStart)
      case 'sequence':
      case 'capture':
        return prefiltersOfSequence(flatten(node), isAtStart)
      default:
        return []
    }
  }

  function prefiltersOfSequence(items: Node[], isAtStart: boolean): Prefilter[] {
    const prefilters: Prefilter[] = []
    // The texts that the items since the last gap can match.
    let run = ['']
    let place: PathLiteral['place'] = isAtStart ? 'start' : 'anywhere'
    for (const item of items) {
      // Fast path: most items are literal characters.
      if (item.kind === 'byte' && item.literal) {
        for (let i = 0; i < run.length; i++) run[i] += item.literal
        continue
      }
      const texts = textsOf(item)
      const longer = texts && multiply(run, texts)
      if (longer) {
        run = longer
        continue
      }
      const at = item.kind === 'anchor' ? item.at : undefined
      // Nothing is more telling than the whole text.
      if (place === 'start' && (at === 'end' || at === 'last-line-end')) {
        return [toPrefilter(run.map(trimTrailingSlashes), 'whole')]
      }
      if (!run.includes('')) prefilters.push(toPrefilter(run, place))
      if (!texts) prefilters.push(...prefiltersOf(item, place === 'start' && run.join('') === ''))
      run = texts ?? ['']
      place = at === 'start' ? 'start' : 'anywhere'
    }
    if (!run.includes('')) prefilters.push(toPrefilter(run, place))
    return prefilters
  }

  function toPrefilter(texts: string[], place: PathLiteral['place']): Prefilter {
    const distinct = texts.length > 1 ? [...new Set(texts)] : texts
    return distinct.map((text) => ({ place, text: normalize(text), ignoresCase, normalize }))
  }

  return prefiltersOf(tree, false)
}

/** Every text that the node can match. Undefined if there are many, or if it has `^` or `$`. */
function textsOf(node: Node): string[] | undefined {
  switch (node.kind) {
    case 'byte': {
      const members = node.literal ?? membersOf(node.set)
      if (members.length === 1) return [members]
      return members.length > 0 && members.length <= MAX_CLASS_SIZE ? [...members] : undefined
    }
    case 'anchor':
      return node.at.endsWith('boundary') ? [''] : undefined
    case 'lookaround':
      return ['']
    case 'backreference':
      return undefined
    case 'capture':
    case 'atomic':
      return textsOf(node.body)
    case 'repeat': {
      const texts = node.max === 1 ? textsOf(node.body) : undefined
      return texts && node.min === 0 ? ['', ...texts] : texts
    }
    case 'sequence':
      return node.items.reduce<string[] | undefined>(
        (run, item) => {
          const texts = run && textsOf(item)
          return texts && multiply(run, texts)
        },
        [''],
      )
    case 'choice': {
      const texts = node.items.flatMap(textsOf)
      return texts.length > MAX_TEXTS || texts.includes(undefined) ? undefined : (texts as string[])
    }
  }
}

/** Each of the first texts followed by each of the second, or undefined if that is too many. */
function multiply(firsts: string[], seconds: string[]): string[] | undefined {
  const count = firsts.length * seconds.length
  if (count > Math.max(MAX_PRODUCT, firsts.length, seconds.length)) return undefined
  const products: string[] = []
  for (const first of firsts) for (const second of seconds) products.push(first + second)
  return products
}
