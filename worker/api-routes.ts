import { href, Router } from 'preroute'
import { cors } from 'preroute/cors'
import { type ImplementOptions, implement } from 'preroute/endpoint'
import { json } from 'preroute/respond'
import { addNote, getNote, listNotes, removeNote } from './api.ts'
import type { Notes } from './notes.ts'

export function apiRoutes(notes: Notes, options: ImplementOptions): Router {
  const api = new Router().use(cors({ origin: '*', methods: ['GET'] }))

  implement(api, listNotes, options, (c) => {
    const { containing, limit } = c.state.valid.query
    const found = notes.list().filter(({ text }) => text.includes(containing))
    return { status: 200, body: found.slice(0, limit) }
  })
  implement(api, getNote, options, (c) => {
    const note = notes.find(c.params.id)
    return note ? { status: 200, body: note } : { status: 404, body: { error: 'No such note' } }
  })
  implement(api, addNote, options, (c) => {
    const note = notes.add(c.state.valid.json.text)
    return { status: 201, body: note, headers: { location: href('/api/v2/notes/:id', note) } }
  })
  implement(api, removeNote, options, (c) => {
    notes.remove(c.params.id)
    return { status: 204 }
  })
  return api.notFound(() => json({ error: 'No such endpoint' }, 404))
}
