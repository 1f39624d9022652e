// Clients that send just what they are told to, always to loopback.
import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { buffer, text } from 'node:stream/consumers'

export const canConnect = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy()))
    socket.on('error', () => resolve(false))
  })

/** A request whose body is still to be written. Errors after an abort are expected. */
export const open = (port, path, options) =>
  request({ host: '127.0.0.1', port, path, agent: false, ...options }).on('error', () => {})

export async function answerTo(outgoing) {
  const [incoming] = await once(outgoing, 'response')
  const bytes = await buffer(incoming)
  return { status: incoming.statusCode, headers: incoming.headers, bytes, text: bytes.toString() }
}

export const send = (port, path, { body, ...options } = {}) =>
  answerTo(open(port, path, options).end(body))

/** Sends a request's head as it is written, and returns the status and the body. */
export async function sendRaw(port, head) {
  const socket = connect(port, '127.0.0.1')
  socket.write(`${head}\r\nConnection: close\r\n\r\n`)
  const answer = await text(socket)
  return `${answer.slice(9, 12)} ${answer.slice(answer.indexOf('\r\n\r\n') + 4)}`
}

/** What a WebSocket server answers to a message. */
export async function echoOverWebSocket(port, path, message) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`)
  socket.onopen = () => socket.send(message)
  const event = await new Promise((resolve, reject) =>
    Object.assign(socket, { onmessage: resolve, onerror: reject }),
  )
  socket.close()
  return event.data
}
