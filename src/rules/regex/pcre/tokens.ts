// Writes a pattern's tree as tokens in the syntax that JavaScript and RE2 share, where there is one.
import { toClass } from './byte-set.ts'
import type { Anchor, Byte, Node, Repeat } from './tree.ts'

/**
 * Who reads the tokens. For 'tools', which only guess at matching text, literal text stays as it
 * was written and what JavaScript lacks is approximated. The others get the exact meaning, so the
 * caller must have checked that they have every feature that the pattern uses.
 */
export type Reading = 'tools' | 'javascript' | 're2'

const ANCHORS: Record<Anchor, string> = {
  start: '^',
  end: '$',
  'last-line-end': '(?=\\n?$)',
  'line-start': '(?:^|(?<=\\n)(?!$))',
  'line-end': '(?=\\n|$)',
  'word-boundary': '\\b',
  'no-word-boundary': '\\B',
}

export function toTokens(tree: Node, reading: Reading): string[] {
  const tokens: string[] = []

  function write(node: Node): void {
    switch (node.kind) {
      case 'byte':
        tokens.push(byteToken(node, reading))
        break
      case 'anchor':
        if (reading === 'javascript' || !node.at.includes('line')) tokens.push(ANCHORS[node.at])
        else tokens.push(node.at === 'line-start' ? '^' : '$')
        break
      case 'backreference':
        tokens.push(`\\${node.groups[0]}`)
        break
      case 'sequence':
        for (const item of node.items) {
          if (item.kind === 'choice') writeGroup('(?:', item)
          else write(item)
        }
        break
      case 'choice':
        node.items.forEach((item, i) => {
          if (i > 0) tokens.push('|')
          write(item)
        })
        break
      case 'capture':
        writeGroup('(', node.body)
        break
      case 'atomic':
        writeGroup('(?:', node.body)
        break
      case 'lookaround':
        writeGroup(`(?${node.isBehind ? '<' : ''}${node.isNegative ? '!' : '='}`, node.body)
        break
      case 'repeat':
        if (node.body.kind === 'byte' || node.body.kind === 'capture') write(node.body)
        else writeGroup('(?:', node.body)
        tokens.push(quantifierOf(node))
        if (node.isLazy) tokens.push('?')
    }
  }

  function writeGroup(opening: string, body: Node): void {
    tokens.push(opening)
    write(body)
    tokens.push(')')
  }

  write(tree)
  return tokens
}

function byteToken({ literal, ignoresCase, set }: Byte, reading: Reading): string {
  if (literal === undefined || (ignoresCase && reading !== 'tools')) return toClass(set)
  return /[$()*+.?[-^{-}]/.test(literal) ? `\\${literal}` : literal
}

function quantifierOf({ min, max }: Repeat): string {
  if (max === Infinity) return ['*', '+'][min] ?? `{${min},}`
  return min === 0 && max === 1 ? '?' : `{${min},${max}}`
}
