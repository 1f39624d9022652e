// Keeps a command that only looks at a site from sending anything, whatever the site's code does.
import { format } from 'node:util'
import { replaceFetch } from '../runtime/host.ts'
import { dim, remark } from './terminal.ts'

let upstream: string | undefined

export function noteUpstream(where: string): void {
  upstream ??= where
}

/** Where a request would have been sent since the last call, if anywhere. */
export function takeUpstream(): string | undefined {
  const taken = upstream
  upstream = undefined
  return taken
}

export function goOffline(): void {
  replaceFetch(async (input) => {
    noteUpstream(input instanceof Request ? input.url : String(input))
    return new Response()
  })
}

/** What an app logs is no part of the result, and may hold a request's text. */
export function routeLogs(write: (text: string) => void = remarkLines): void {
  for (const level of ['log', 'info', 'debug', 'warn', 'error'] as const) {
    console[level] = (...values) => write(format(...values))
  }
}

let lastLog: string | undefined

/** Prints nothing that an app logs, but keeps its last line, which may say why it failed. */
export const keepLogs = (): void => routeLogs((text) => (lastLog = text.split('\n', 1)[0]))

export function takeLastLog(): string | undefined {
  const taken = lastLog
  lastLog = undefined
  return taken
}

function remarkLines(text: string): void {
  for (const line of text.split('\n')) remark(dim('| '), line)
}
