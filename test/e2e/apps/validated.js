import { Router } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { validate } from 'preroute/validate'
import * as v from 'valibot'

const Note = v.object({ text: v.string() })
const Upload = v.object({ title: v.string(), photo: v.optional(v.file()) })

export default new Router()
  .all(
    '/optional',
    validate({ json: v.optional(Note) }),
    (c) => new Response(typeof c.state.valid.json),
  )
  .all('/required', validate({ json: Note }), () => new Response())
  .post(
    '/taken',
    bodyLimit({ maxBytes: 100_000 }),
    validate({ json: Note }, { keepBody: false }),
    (c) => Response.json(c.state.valid.json.text.length),
  )
  .post('/upload', validate({ form: Upload }), ({ state: { valid } }) =>
    Response.json([valid.form.title, valid.form.photo?.size ?? 'none']),
  )
