// `allow` and `deny`, and the `real_ip` directives, which say whose address counts.
import { formatIp, inRange, parseEndpoint } from '../../../url/ip.ts'
import { type Block, ownList } from '../config/block.ts'
import { type DirectiveType, type DirectiveTypes, setting } from '../config/loader.ts'
import { type NginxScope, traceDirective } from '../scope.ts'
import { parseAddressRange, parseFlag, parseHeaderName } from '../syntax/values.ts'

export const ALSO_IN_LIMIT_EXCEPT: Block['kind'][] = ['http', 'server', 'location', 'limit_except']

const addressRule = (allows: boolean): DirectiveType => ({
  within: ALSO_IN_LIMIT_EXCEPT,
  load(directive, block) {
    const [word = ''] = directive.args
    const rules = ownList(block, 'addressRules')
    // No request arrives over a socket here.
    if (word === 'unix:') return
    rules.push({ directive, allows, range: word === 'all' ? word : parseAddressRange(word) })
  },
})

export const ADDRESS_DIRECTIVES: DirectiveTypes = {
  allow: addressRule(true),
  deny: addressRule(false),
  set_real_ip_from: {
    load({ args: [word = ''] }, block) {
      if (word !== 'unix:') ownList(block, 'trustedProxies').push(parseAddressRange(word))
    },
  },
  real_ip_header: setting('realIpHeader', parseHeaderName),
  real_ip_recursive: setting('isRealIpRecursive', parseFlag),
}

/** Returns the verdict of the first rule that matches the client, or undefined if none does. */
export function isAddressAllowed(scope: NginxScope): boolean | undefined {
  const { addressRules } = scope.block.settings
  if (!addressRules) return undefined
  const ip = parseEndpoint(clientAddress(scope))
  const rule = addressRules.find(
    ({ range }) => range === 'all' || (ip !== undefined && inRange(ip, range)),
  )
  if (rule) traceDirective(scope, rule.directive)
  return rule?.allows
}

/** Returns `$remote_addr`, which is empty if the runtime does not tell the client's address. */
export function clientAddress({ c, block }: NginxScope): string {
  const { trustedProxies, realIpHeader, isRealIpRecursive } = block.settings
  let ip = trustedProxies && parseEndpoint(c.clientIp ?? '')
  if (!trustedProxies || ip === undefined) return c.clientIp ?? ''
  // `proxy_protocol` is no header, so a client must not be able to send one of that name.
  const header = realIpHeader === 'proxy_protocol' ? null : c.request.headers.get(realIpHeader)
  for (const hop of header?.split(/[\s,]+/).reverse() ?? []) {
    const proxy = ip
    const earlier = parseEndpoint(hop)
    if (earlier === undefined || !trustedProxies.some((range) => inRange(proxy, range))) break
    ip = earlier
    if (!isRealIpRecursive) break
  }
  return formatIp(ip)
}
