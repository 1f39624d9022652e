import { Router } from 'preroute'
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
  .post('/upload', validate({ form: Upload }), ({ state: { valid } }) =>
    Response.json([valid.form.title, valid.form.photo?.size ?? 'none']),
  )
