// What a route answers: what its endpoint declares, and the refusals of its middleware.
import { PART_SCHEMAS } from '../../middleware/validate/parts.ts'
import type { Endpoint } from '../endpoint.ts'
import type { Refusal } from '../refusals.ts'
import type { Catalog } from './catalog.ts'
import type { Content, JsonSchema, Responses } from './document.ts'
import { combined, mapValues } from './subschemas.ts'

// OpenAPI wants a description of each response.
const PHRASES: Record<string, string> = {
  200: 'OK',
  201: 'Created',
  202: 'Accepted',
  204: 'No content',
  400: 'Bad request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not found',
  409: 'Conflict',
  415: 'Unsupported media type',
  422: 'Unprocessable content',
  429: 'Too many requests',
  default: 'Not described',
}

const objectOf = (properties: Record<string, JsonSchema>): JsonSchema => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
})

const REFUSAL: JsonSchema = {
  title: 'ValidationRefusal',
  ...objectOf({
    error: { type: 'string' },
    issues: {
      type: 'array',
      items: objectOf({
        in: { type: 'string', enum: Object.keys(PART_SCHEMAS) },
        path: { type: 'array', items: { type: ['string', 'number'] } },
        message: { type: 'string' },
      }),
    },
  }),
}

export const response = (
  status: string,
  schema?: JsonSchema,
  type = 'application/json',
): Responses => ({
  [status]: {
    description: PHRASES[status] ?? `Status ${status}`,
    ...(schema && { content: { [type]: { schema } } }),
  },
})

export function declaredBy({ definition }: Endpoint, name: string, catalog: Catalog): Responses[] {
  return Object.entries(definition.responses).map(([status, schema]) => {
    const place = `the response ${status} of ${name}`
    return response(status, schema ? catalog.describeOutput(schema, place) : undefined)
  })
}

export function describeRefusal({ status, body }: Refusal): Responses {
  if (body !== 'text') return response(String(status), body === 'issues' ? REFUSAL : undefined)
  return response(String(status), { type: 'string' }, 'text/plain')
}

/** Every type that one of them has, with any of its schemas. */
export const joinContents = (all: (Content | undefined)[]): Content =>
  mapValues(Object.assign({}, ...all) as Content, (_, type) => {
    const schemas = all.map((content) => content?.[type]?.schema).filter((it) => it !== undefined)
    return { schema: combined('anyOf', schemas) }
  })

export const joinResponses = (all: Responses[]): Responses =>
  mapValues(Object.assign({}, ...all) as Responses, ({ description }, status) => {
    const contents = all.map((responses) => responses[status]?.content).filter(Boolean)
    return { description, ...(contents.length > 0 && { content: joinContents(contents) }) }
  })
