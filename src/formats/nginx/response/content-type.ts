// `types`, `default_type` and `charset`, which decide the `Content-Type` of a file or of a `return`.
import { typeByExtension } from '../../../files/send.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  ALSO_IN_IF,
  type DirectiveType,
  type DirectiveTypes,
  ONE_OR_MORE,
  setting,
} from '../config/loader.ts'
import type { MediaTypes, Settings } from '../config/settings.ts'
import type { NginxScope } from '../scope.ts'
import { STOCK_TYPES } from '../syntax/stock-files.ts'
import { quoted } from '../syntax/values.ts'

/** What nginx knows without `mime.types`. */
export const BUILT_IN_TYPES: MediaTypes = {
  byExtension: new Map(Object.entries({ html: 'text/html', gif: 'image/gif', jpg: 'image/jpeg' })),
  hasStockTypes: false,
}

/** Where `mime.types` differs from our table. Configs name these types in maps and type lists. */
const STOCK_SPELLINGS = new Map(
  Object.entries({ js: 'application/javascript', xml: 'text/xml', ico: 'image/x-icon' }),
)

export const DEFAULT_CHARSET_TYPES: string[] = [
  'text/html',
  'text/xml',
  'text/plain',
  'text/vnd.wap.wml',
  'application/javascript',
  'application/rss+xml',
]

/** As in nginx, the extension of the URL decides, even if an alias leads to a file with another. */
export function typeForUri({ uri, block }: NginxScope): string {
  const { types, defaultType } = block.settings
  const extension = /[^/]\.([^./]+)$/.exec(uri)?.[1]?.toLowerCase()
  if (extension === undefined) return defaultType
  const stock = (): string | undefined => STOCK_SPELLINGS.get(extension) ?? typeByExtension(uri)
  return (
    types.byExtension.get(extension) ?? (types.hasStockTypes ? stock() : undefined) ?? defaultType
  )
}

export const isMarkup = (type: string): boolean => /html|xml/i.test(type)

/** Whether a `Content-Type` is in a list such as `charset_types`. */
export const isAmong = (types: string[], contentType: string): boolean =>
  types.includes('*') || types.includes(contentType.replace(/ *;.*/s, '').toLowerCase())

export function addCharset({ charset, charsetTypes }: Settings, headers: Headers): void {
  const type = charset && headers.get('content-type')
  if (!type || /charset=/i.test(type) || !isAmong(charsetTypes, type)) return
  headers.set('content-type', `${type}; charset=${charset}`)
}

function parseValue(word: string): string {
  if (/^[ -#%-~]*$/.test(word)) return word
  return rejectRule(
    `${quoted(word)} cannot be sent in Content-Type: write plain ASCII, with no variable`,
  )
}

/** Declares a list of types, which always has `text/html`. */
export const typeList = (name: 'charsetTypes' | 'subFilterTypes'): DirectiveType => ({
  args: ONE_OR_MORE,
  load({ args }, { settings }) {
    const earlier = Object.hasOwn(settings, name) ? settings[name] : ['text/html']
    settings[name] = [...earlier, ...args.map((type) => type.toLowerCase())]
  },
})

export const TYPE_DIRECTIVES: DirectiveTypes = {
  default_type: setting('defaultType', parseValue),
  charset: setting(
    'charset',
    (word) => (word === 'off' ? undefined : parseValue(word)),
    ALSO_IN_IF,
  ),
  charset_types: typeList('charsetTypes'),
  types: {
    args: [0, 0],
    hasBlock: true,
    load({ block = [] }, { settings }) {
      if (!Object.hasOwn(settings, 'types'))
        settings.types = { byExtension: new Map(), hasStockTypes: false }
      const { types } = settings
      for (const { name, args, problem } of block) {
        if (problem) rejectRule(problem)
        if (name === STOCK_TYPES) types.hasStockTypes = true
        for (const extension of args)
          types.byExtension.set(extension.toLowerCase(), parseValue(name))
      }
    },
  },
}
