// The same answers with no router, no limit and no check of the origin.
import * as v from 'valibot'
import { HEADERS as headers, Note } from './api.js'

const saved = (json) => Response.json({ saved: v.parse(Note, json).text }, { headers })

export function fetch(request) {
  if (request.method === 'POST') return request.json().then(saved)
  const [, id, page] = /\/users\/(.*)\?page=(.*)/.exec(request.url) ?? []
  return id
    ? Response.json({ id, page }, { headers })
    : new Response('Not Found', { status: 404, headers })
}
