// `RewriteMap`: a table from a text file, or one of Apache's built-in functions.
import { lowerCaseAscii, textToBytes } from '../../../../url/bytes.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import { type Context, readIncluded, requireServerConfig } from '../../config/context.ts'
import type { RewriteMap } from '../../config/settings.ts'
import { escapePath, toUpper, unescapeBytes } from '../../request/paths.ts'
import { splitOnce, takeWords } from '../../syntax/words.ts'

const FUNCTIONS = new Map([
  ['int:tolower', lowerCaseAscii],
  ['int:toupper', toUpper],
  ['int:escape', escapePath],
  ['int:unescape', unescapeBytes],
])

export function defineMap(args: string, context: Context): void {
  requireServerConfig(context)
  const [name, source = ''] = takeWords(args, 2, 3, 'RewriteMap name txt:/etc/apache2/map.txt')
  const lookUp = FUNCTIONS.get(source.toLowerCase())
  context.load.maps.set(name, lookUp ? { lookUp, isTable: false } : readTable(source, context))
}

function readTable(source: string, context: Context): RewriteMap {
  const [kind, file] = splitOnce(source, ':')
  if (kind.toLowerCase() !== 'txt' || !file) {
    rejectRule('only txt: and int: maps are read here: save the pairs in a text file, and use txt:')
  }
  const table = new Map<string, string>()
  const lines = textToBytes(readIncluded(context, file))
  for (const [, key = '', value = ''] of lines.matchAll(/^([^#\0- ][^\0- ]*)[ \t]+([^\0- ]+)/gm)) {
    if (!table.has(key)) table.set(key, value)
  }
  return { lookUp: (key) => table.get(key), isTable: true }
}
