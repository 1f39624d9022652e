// The API, as the server and its clients share it. It holds no server code.
import { endpoint } from 'preroute/endpoint'
import * as z from 'zod'

const Note = z.object({ id: z.string(), text: z.string() }).meta({ id: 'Note' })
const Problem = z.object({ error: z.string() }).meta({ id: 'Problem' })

export const listNotes = endpoint('GET', '/notes', {
  operationId: 'listNotes',
  summary: 'List the notes, oldest first',
  query: z.object({
    containing: z.string().default('').describe('Text that a note must have'),
    limit: z.coerce.number().int().min(1).optional(),
  }),
  responses: { 200: z.array(Note) },
})

export const getNote = endpoint('GET', '/notes/:id', {
  operationId: 'getNote',
  summary: 'Read a note',
  responses: { 200: Note, 404: Problem },
})

export const addNote = endpoint('POST', '/notes', {
  operationId: 'addNote',
  summary: 'Add a note',
  json: z.object({ text: z.string().regex(/\S/, 'A note needs some text') }),
  responses: { 201: Note },
})

export const removeNote = endpoint('DELETE', '/notes/:id', {
  operationId: 'removeNote',
  summary: 'Remove a note, if it is there',
  responses: { 204: null },
})
