import { isToken } from '../config/options.ts'
import { HttpError } from './http-error.ts'

/** The WebSocket protocols that a client offers, in its order. */
export function offeredProtocols(headers: Headers): string[] {
  const offered = headers.get('sec-websocket-protocol')
  const protocols = offered ? offered.split(',').map((name) => name.trim()) : []
  if (!protocols.every(isToken) || new Set(protocols).size < protocols.length) {
    throw new HttpError(400, 'Malformed WebSocket protocols')
  }
  return protocols
}
