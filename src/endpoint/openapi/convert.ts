// Asks a schema for its JSON Schema, through Standard JSON Schema.
import type { Schema } from '../../middleware/validate/standard-schema.ts'
import type { JsonSchema } from './document.ts'

/** Requests are described by what a schema takes, and responses by what it gives. */
export type Side = 'input' | 'output'

type LibraryOptions = Record<string, unknown>

export interface ConvertOptions {
  /** Wraps a schema that has no JSON Schema of its own. For Valibot, `toStandardJsonSchema`. */
  convert?(schema: never): object
  /** For each library's converter, by the library's name: `{ zod: { unrepresentable } }`. */
  libraryOptions?: Record<string, LibraryOptions>
}

interface Convertible {
  readonly '~standard': {
    readonly vendor?: string
    readonly jsonSchema?: Record<
      Side,
      (options: { target: string; libraryOptions: LibraryOptions }) => JsonSchema
    >
  }
}

const FILE = { type: 'string', format: 'binary' }
const ON_THE_WIRE = new Map<unknown, JsonSchema>([
  ['date', { type: 'string', format: 'date-time' }],
  ['file', FILE],
  ['blob', FILE],
])

// JSON Schema knows no Date and no File, but we know what is sent for one.
const LIBRARY_DEFAULTS: Record<string, LibraryOptions> = {
  zod: {
    unrepresentable: ({ zodSchema }: { zodSchema: { _zod: { def: { type: string } } } }) =>
      ON_THE_WIRE.get(zodSchema._zod.def.type) ?? 'throw',
  },
  valibot: {
    overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string } }) =>
      ON_THE_WIRE.get(valibotSchema.type),
  },
  arktype: {
    fallback: {
      date: ({ base }: { base: JsonSchema }) => ({ ...base, ...ON_THE_WIRE.get('date') }),
      proto: ({ base, proto }: { base: JsonSchema; proto: { name: string } }) => ({
        ...base,
        ...ON_THE_WIRE.get(proto.name.toLowerCase()),
      }),
    },
  },
}

/** `place` says whose schema it is, for an error. */
export function toJsonSchema(
  schema: Schema,
  side: Side,
  place: string,
  { convert, libraryOptions }: ConvertOptions,
): JsonSchema {
  const { vendor = 'its library', jsonSchema: own } = (schema as Convertible)['~standard']
  const refuse = (mend: string, cause?: unknown): never => {
    const message = `No JSON Schema for ${place}: ${mend}, or leave the route out with "include"`
    throw new TypeError(message, { cause })
  }
  try {
    const wrapped = own ? undefined : (convert?.(schema as never) as Convertible | undefined)
    const converter = own ?? wrapped?.['~standard']?.jsonSchema
    const merged = { ...LIBRARY_DEFAULTS[vendor], ...libraryOptions?.[vendor] }
    if (converter) return converter[side]({ target: 'draft-2020-12', libraryOptions: merged })
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error)
    const mend = `change that part, tell the converter what to write with "libraryOptions"`
    refuse(`${vendor} says ${JSON.stringify(reason)}; ${mend}`, error)
  }
  return refuse(
    vendor === 'valibot'
      ? 'give openapi() { convert: toStandardJsonSchema }, from @valibot/to-json-schema'
      : `this schema of ${vendor} has no "~standard.jsonSchema"; use a version that has, give "convert"`,
  )
}
