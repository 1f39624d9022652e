// A server that listened only on a local address was private. The app has one socket for everyone, so
// the formats use this to keep such a server closed.

/** Who could connect to an address that a server listens on. */
export type Reach = 'machine' | 'network' | 'anyone'

const PRIVATE_ADDRESS =
  /^(?:10|192\.168|172\.(?:1[6-9]|2\d|3[01])|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.|^\[f[cde]/i

/** Takes an address as a config writes it, such as `127.0.0.1:8080`, `*:80` or `443`. */
export function reachOf(address: string): Reach {
  if (/^(?:127\.|localhost|\[::1\]|unix:)/i.test(address)) return 'machine'
  return PRIVATE_ADDRESS.test(address) ? 'network' : 'anyone'
}
