/** An address as 128 bits. IPv4 is held in its IPv4-mapped form, so the two are one address. */
export type Ip = bigint

export interface IpRange {
  network: Ip
  /** How many bits at the end may differ. */
  hostBits: bigint
}

const MAPPED = 0xffffn << 32n
const isV4 = (ip: Ip): boolean => ip >> 32n === 0xffffn

function parseV4(text: string): bigint | undefined {
  const octets = text.split('.')
  // No leading zeros, which some parsers read as octal.
  if (
    octets.length !== 4 ||
    !octets.every((it) => /^(0|[1-9]\d{0,2})$/.test(it) && Number(it) < 256)
  ) {
    return undefined
  }
  return BigInt(octets.reduce((sum, octet) => sum * 256 + Number(octet), 0))
}

function parseV6(text: string): Ip | undefined {
  const lastColon = text.lastIndexOf(':') + 1
  const v4 = parseV4(text.slice(lastColon))
  const hex = v4 === undefined ? text : `${text.slice(0, lastColon)}0:0`
  const [left = [], right, extra] = hex.split('::').map((half) => (half ? half.split(':') : []))
  const missing = 8 - left.length - (right?.length ?? 0)
  if (extra || (right ? missing < 1 : missing !== 0)) return undefined
  const groups = [...left, ...Array<string>(missing).fill('0'), ...(right ?? [])]
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`) | (v4 ?? 0n)
}

export function parseIp(text: string): Ip | undefined {
  if (text.length > 45) return undefined
  if (text.includes(':')) return parseV6(text)
  const v4 = parseV4(text)
  return v4 === undefined ? undefined : MAPPED | v4
}

/** An address as proxies write it: perhaps with brackets, a port or an IPv6 zone. */
export function parseEndpoint(text: string): Ip | undefined {
  const [, bracketed, v4] = /^(?:\[([^\]]*)\]|([\d.]+))(?::(?:\d{1,5}|_[\w.-]+))?$/.exec(text) ?? []
  return parseIp(v4 ?? (bracketed ?? text).replace(/(?<=:[\da-f]{0,4})%[\w.-]+$/i, ''))
}

/** Dotted for IPv4, and RFC 5952's form for IPv6. */
export function formatIp(ip: Ip): string {
  if (isV4(ip)) return [24n, 16n, 8n, 0n].map((shift) => (ip >> shift) & 255n).join('.')
  const groups = Array.from({ length: 8 }, (_, i) =>
    ((ip >> BigInt(112 - 16 * i)) & 0xffffn).toString(16),
  )
  const text = `:${groups.join(':')}:`
  const [longest] = (text.match(/:(?:0:){2,}/g) ?? []).sort((a, b) => b.length - a.length)
  return (longest ? text.replace(longest, '::') : text).replace(/^:(?!:)|(?<!:):$/g, '')
}

/** One address, or a range in CIDR notation. */
export function parseRange(text: string): IpRange | undefined {
  const [, address = '', bits] = /^([^/]+)(?:\/(0|[1-9]\d{0,2}))?$/.exec(text) ?? []
  const network = parseIp(address)
  const width = address.includes(':') ? 128 : 32
  const hostBits = width - Number(bits ?? width)
  return network === undefined || hostBits < 0 ? undefined : { network, hostBits: BigInt(hostBits) }
}

/** An IPv6 range such as `::/0` holds no IPv4 address, though the mapped ones lie within it. */
export const inRange = (ip: Ip, { network, hostBits }: IpRange): boolean =>
  ip >> hostBits === network >> hostBits && (hostBits <= 32n || !isV4(ip))
