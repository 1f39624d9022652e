// JSON Schema knows no Date and no File, but we know what is sent for one. Each library's converter
// is told so in its own way, beside what the user tells it.
import type { JsonSchema } from './document.ts'

export type LibraryOptions = Record<string, unknown>

interface Library {
  /** The options that take the place of the user's. They ask the user's functions first. */
  optionsOver(given: LibraryOptions): LibraryOptions
  /** The option that gets past an error of the converter. */
  optionFor(reason: string): string
}

const FILE = { type: 'string', format: 'binary' }
const ON_THE_WIRE = new Map<unknown, JsonSchema>([
  ['date', { type: 'string', format: 'date-time' }],
  ['file', FILE],
  ['blob', FILE],
])

export interface ZodNode {
  zodSchema: {
    _zod: {
      def: { type: string; coerce?: boolean; in?: ZodNode['zodSchema'] }
      bag?: { Class?: { name: string } }
    }
  }
  jsonSchema: JsonSchema
}

export interface ValibotNode {
  valibotSchema: { type: string; class?: { name: string } }
}

export const zodKind = ({ zodSchema: { _zod } }: ZodNode): string =>
  _zod.bag?.Class?.name.toLowerCase() ?? _zod.def.type

export const valibotKind = ({ valibotSchema }: ValibotNode): string =>
  valibotSchema.class?.name.toLowerCase() ?? valibotSchema.type

/** An option is a value, or a function that gives one. */
export const ask = (option: unknown, node: object): unknown =>
  typeof option === 'function' ? option(node) : option

const zod: Library = {
  optionsOver: ({ unrepresentable }) => ({
    unrepresentable(node: ZodNode): unknown {
      const theirs = ask(unrepresentable, node)
      const isOwn = typeof unrepresentable === 'function' && typeof theirs === 'object'
      return isOwn ? theirs : (ON_THE_WIRE.get(zodKind(node)) ?? theirs)
    },
  }),
  optionFor: () => "unrepresentable: 'any'",
}

interface ValibotAction {
  valibotAction: { type: string }
  jsonSchema: JsonSchema
  errors?: string[]
}

const valibot: Library = {
  optionsOver: ({ overrideSchema, overrideAction }) => ({
    overrideSchema: (node: ValibotNode) =>
      ask(overrideSchema, node) ?? ON_THE_WIRE.get(valibotKind(node)),
    // A file's size and type have no keyword.
    overrideAction: (node: ValibotAction) =>
      ask(overrideAction, node) ??
      (node.errors && node.jsonSchema.format === 'binary' ? node.jsonSchema : undefined),
  }),
  optionFor(reason) {
    const [, action] = /^The "(\w+)" action cannot be converted/.exec(reason) ?? []
    return action ? `ignoreActions: ['${action}']` : "errorMode: 'ignore'"
  },
}

const arktype: Library = {
  optionsOver: ({ fallback }) => ({
    fallback: {
      date: ({ base }: { base: JsonSchema }) => ({ ...base, ...ON_THE_WIRE.get('date') }),
      proto: ({ base, proto }: { base: JsonSchema; proto: { name: string } }) => ({
        ...base,
        ...ON_THE_WIRE.get(proto.name.toLowerCase()),
      }),
      ...(typeof fallback === 'function' ? { default: fallback } : (fallback as object)),
    },
  }),
  optionFor: () => 'fallback: ({ base }) => base',
}

export const LIBRARIES: ReadonlyMap<string, Library> = new Map(
  Object.entries({ zod, valibot, arktype }),
)
