import { endpoint } from 'preroute/endpoint'
import * as z from 'zod'

export const AWKWARD = 'a/..\\%2e?&=#+ \'"^|é😀\r\n\0'

export const ENDPOINTS = {
  echo: endpoint('POST', '/echo/:id{[0-9]+}/:name.json/*rest', {
    query: z.object({ text: z.string(), list: z.array(z.string()) }),
    headers: z.object({ 'x-key': z.string() }),
    json: z.string(),
    responses: { 200: z.looseObject({ at: z.date() }) },
  }),
  upload: endpoint('PUT', '/', {
    form: z.object({ title: z.string(), file: z.file() }),
    responses: { 201: z.array(z.string()) },
  }),
  nothing: endpoint('DELETE', '/nothing', { responses: { 204: null } }),
}

export const echoInput = (text) => ({
  params: { id: '7', name: text, rest: `a//${text.replaceAll('/', '')}b/` },
  query: { text, list: [text] },
  headers: { 'x-key': 'k' },
  json: text,
})

export async function callEach(client) {
  const file = new File(['bytes'], 'a.txt')
  return {
    echo: (await client.echo(echoInput(AWKWARD))).body,
    upload: (await client.upload({ form: { title: 'é', file } })).body,
    nothing: (await client.nothing()).status,
    own: await client.nothing({ query: { own: 1 } }).catch(({ response }) => response.text()),
    aborted: await client.nothing({ signal: AbortSignal.abort() }).catch(({ name }) => name),
  }
}
