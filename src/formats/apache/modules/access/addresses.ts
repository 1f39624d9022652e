// Reads the addresses of `Require ip`, `Allow from` and `-R`.
import { type Ip, type IpRange, inRange, parseIp, parseRange } from '../../../../url/ip.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'

export const LOOPBACK: string[] = ['127.0.0.0/8', '::1']

/** Address ranges, in which a lookup takes the same time however many there are. */
export class AddressSet {
  /** For each size of range, the ranges by their network's bits. */
  readonly #bySize = new Map<bigint, Map<Ip, IpRange>>()

  add(words: readonly string[]): this {
    for (const range of words.map(parseApacheRange)) {
      const ranges = this.#bySize.get(range.hostBits) ?? new Map()
      this.#bySize.set(range.hostBits, ranges.set(range.network >> range.hostBits, range))
    }
    return this
  }

  /** An unknown address is in no range. */
  has(address: string | undefined): boolean {
    const ip = this.#bySize.size > 0 && address ? parseIp(address) : undefined
    if (ip === undefined) return false
    for (const [hostBits, ranges] of this.#bySize) {
      const range = ranges.get(ip >> hostBits)
      if (range && inRange(ip, range)) return true
    }
    return false
  }
}

export function parseAddresses(words: readonly string[]): (address: string | undefined) => boolean {
  const set = new AddressSet().add(words)
  return (address) => set.has(address)
}

/** Besides CIDR, Apache reads `10.1` as `10.1.0.0/16`, and takes a mask like `/255.255.0.0`. */
function parseApacheRange(word: string): IpRange {
  let cidr = word.replace(/(?<=\/)\d+(?:\.\d+){3}$/, (mask) => {
    const bits = mask.split('.').map((octet) => Number(octet).toString(2).padStart(8, '0'))
    return String(/^(1*)0*$/.exec(bits.join(''))?.[1]?.length)
  })
  if (/^\d+(?:\.\d+){0,3}\.?$/.test(word)) {
    const octets = word.split('.').filter(Boolean).map(Number)
    cidr = `${[...octets, 0, 0, 0].slice(0, 4).join('.')}/${octets.length * 8}`
  }
  return (
    parseRange(cidr) ??
    rejectRule(
      `"${word}" is no address, and names are not looked up here: write one like 192.0.2.0/24`,
    )
  )
}
