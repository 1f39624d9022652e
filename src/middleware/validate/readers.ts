import { groupEntries } from '../../http/entries.ts'
import { MULTIPART, mediaType, URL_ENCODED } from '../../http/media-type.ts'
import { peekBody } from '../../http/peek-body.ts'
import type { Context } from '../../router/types.ts'
import { type Part, ValidationError } from './error.ts'
import { withoutEmptyFileInputs } from './file-inputs.ts'

// Past this depth, schemas that call themselves would run out of stack.
const MAX_JSON_DEPTH = 128

/** Each part as a schema's input. Bodies are read from a clone, so the handler still has them. */
export const READERS: Record<Part, (c: Context) => unknown> = {
  params: (c) => ({ ...c.params }),
  query: (c) => groupEntries(c.query),
  headers: (c) => Object.fromEntries(c.request.headers),
  async json({ request }) {
    if (!/^application\/(?:[^/]+\+)?json$/.test(mediaType(request))) {
      return noBodyOr(request, 'Send application/json')
    }
    const unreadable = refusalOf('JSON')
    const text = await request.clone().text().catch(unreadable)
    try {
      return text === '' ? undefined : refuseDeep(JSON.parse(text))
    } catch (error) {
      if (error instanceof ValidationError) throw error
      return unreadable(error)
    }
  },
  async form({ request }) {
    if (![URL_ENCODED, MULTIPART].includes(mediaType(request))) {
      return noBodyOr(request, `Send ${URL_ENCODED} or ${MULTIPART}`)
    }
    const form = await request.clone().formData().catch(refusalOf('a form'))
    return groupEntries(await withoutEmptyFileInputs(form, request))
  },
}

/** A request without a body needs no type. Runtimes differ in whether its `body` is null. */
async function noBodyOr(request: Request, mend: string): Promise<undefined> {
  for await (const chunk of peekBody(request)) {
    if (chunk.length > 0) throw new ValidationError(415, mend)
  }
  return undefined
}

const refusalOf =
  (kind: string) =>
  (cause: unknown): never => {
    throw new ValidationError(400, `The body is not ${kind}`, [], cause)
  }

function refuseDeep(json: unknown): unknown {
  let level = [json]
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_JSON_DEPTH) {
      throw new ValidationError(400, `The JSON is nested over ${MAX_JSON_DEPTH} deep`)
    }
    level = level.flatMap((value) =>
      typeof value === 'object' && value ? Object.values(value) : [],
    )
  }
  return json
}
