// Lists each export path's names, and every declaration that they lead to, without comments.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { entries } from './entries.js'
import { root } from './tools.js'

const NAME = /^(?:export )?(?:declare )?(?:async )?(?:class|const|function|interface|type) (\w+)/

/** A declaration file's own declarations, the file of each imported name, and its exports. */
function parse(file) {
  const text = readFileSync(file, 'utf8').replace(/^\s*\/\*\*[\s\S]*?\*\/\n/gm, '')
  const module = { declared: new Map(), imported: new Map(), exported: [] }
  for (const statement of text.trim().split(/\n(?=[a-z])/)) {
    const [, list = '', from] =
      /^(?:import|export) (?:type )?\{(.*)\}(?: from '(.*)')?/.exec(statement) ?? []
    const [, own] = NAME.exec(statement) ?? []
    const names = own ? [own] : (list.replaceAll('type ', '').match(/\w+/g) ?? [])
    if (own) module.declared.set(own, statement.replace(/^(export )?(declare )?/, ''))
    if (statement.startsWith('export')) module.exported.push(...names)
    if (!from?.startsWith('.')) continue
    for (const name of names) {
      module.imported.set(name, join(dirname(file), from.replace(/js$/, 'd.ts')))
    }
  }
  return module
}

export function apiReport() {
  const declarations = new Set()
  const visit = (file, name) => {
    const { declared, imported } = parse(file)
    const text = declared.get(name)
    if (imported.has(name)) visit(imported.get(name), name)
    if (!text || declarations.has(text)) return
    declarations.add(text)
    for (const word of new Set(text.match(/\w+/g))) visit(file, word)
  }
  const lists = Object.entries(entries).map(([path, source]) => {
    const file = root + source.replace('./src', 'dist/types').replace(/ts$/, 'd.ts')
    const names = parse(file).exported.sort()
    for (const name of names) visit(file, name)
    return `preroute${path.slice(1)}: ${names.join(', ')}`
  })
  return `${lists.join('\n')}\n\n${[...declarations].join('\n\n')}\n`
}
