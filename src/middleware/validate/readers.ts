import { groupEntries } from '../../http/entries.ts'
import { HttpError } from '../../http/http-error.ts'
import { MULTIPART, mediaType, URL_ENCODED } from '../../http/media-type.ts'
import type { Context } from '../../router/types.ts'

export type Part = 'params' | 'query' | 'json' | 'form'

// Past this depth, schemas that call themselves would run out of stack.
const MAX_JSON_DEPTH = 128

/** Each part as a schema's input. Bodies are read from a clone, so the handler still has them. */
export const READERS: Record<Part, (c: Context) => unknown> = {
  params: (c) => ({ ...c.params }),
  query: (c) => groupEntries(c.query),
  json({ request }) {
    if (!/^application\/(?:[^/]+\+)?json$/.test(mediaType(request))) {
      throw new HttpError(415, 'Send application/json')
    }
    return request.clone().json().then(refuseDeep, unreadable('JSON'))
  },
  form({ request }) {
    if (![URL_ENCODED, MULTIPART].includes(mediaType(request))) {
      throw new HttpError(415, `Send ${URL_ENCODED} or ${MULTIPART}`)
    }
    return request.clone().formData().then(groupEntries, unreadable('a form'))
  },
}

const unreadable =
  (kind: string) =>
  (cause: unknown): never => {
    throw new HttpError(400, `The body is not ${kind}`, { cause })
  }

function refuseDeep(json: unknown): unknown {
  let level = [json]
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_JSON_DEPTH) {
      throw new HttpError(400, `The JSON is nested over ${MAX_JSON_DEPTH} deep`)
    }
    level = level.flatMap((value) =>
      typeof value === 'object' && value ? Object.values(value) : [],
    )
  }
  return json
}
