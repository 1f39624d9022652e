// Parses the address of an upstream as a config writes it, and tells how far its host can be reached.
import { parseConfiguredHost } from '../../url/configured-host.ts'
import { comparableName, hostname } from '../../url/host.ts'
import { inRange, parseIp, parseRange } from '../../url/ip.ts'

export interface Address {
  /** The scheme in lower case, or undefined if none is written. */
  scheme: string | undefined
  /** A host without its port, in lower case, or a socket such as `unix:/run/app.sock`. */
  name: string
  /** The port's digits, or undefined if none is written. */
  port: string | undefined
}

const SCHEME_AND_REST = /^(?:(?!unix:)([a-z][a-z\d]*):\/\/)?(.*?)\/?$/is
// nginx ends a socket's path with a colon, and Apache with a bar and a URL.
const SOCKET = /^unix:(?:\/\/(?=\/))?([^:|]+)(?::|\|.*)?$/is

/** Reads `api`, `api:3000`, `https://api.example.com` or a socket. Anything else gives undefined. */
export function parseAddress(text: string): Address | undefined {
  const [, written, rest = ''] = SCHEME_AND_REST.exec(text) ?? []
  const scheme = written?.toLowerCase()
  const socket = SOCKET.exec(rest)?.[1]
  if (socket) return { scheme, name: `unix:${socket}`, port: undefined }
  const host = parseConfiguredHost(rest)
  if (!host) return undefined
  const port = host.slice(hostname(host).length + 1)
  return { scheme, name: comparableName(host), port: port ? String(Number(port)) : undefined }
}

export const isSocket = ({ name }: Address): boolean => name.startsWith('unix:')

/** Returns `name:port`, or only the name if no port is written. */
export const hostOf = ({ name, port }: Address): string => (port ? `${name}:${port}` : name)

const LOCAL_NAME = /(?:^|\.)localhost$|\.(?:local|localdomain|internal|lan|svc|home\.arpa)$/
const LOCAL_RANGES =
  '0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.168.0.0/16 ::/127 fc00::/7 fe80::/10'
    .split(' ')
    .flatMap((text) => parseRange(text) ?? [])

/**
 * Tells from where a host can be reached. Only Docker resolves a 'docker' name, such as `api`. A
 * 'local' host, such as `localhost` or `10.0.0.5`, is on the server's own machine or network.
 */
export function reachOf({ name }: Address): 'docker' | 'local' | 'public' {
  const ip = parseIp(name.replace(/^\[|\]$/g, ''))
  if (ip !== undefined) return LOCAL_RANGES.some((range) => inRange(ip, range)) ? 'local' : 'public'
  if (name.endsWith('.docker.internal')) return 'docker'
  if (LOCAL_NAME.test(name)) return 'local'
  return name.includes('.') ? 'public' : 'docker'
}
