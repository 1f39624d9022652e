// Tells a server that has a site from one that only redirects or only refuses.
import type { Block, Instruction } from '../config/block.ts'

export type Role = 'site' | 'redirects' | 'refuses'

/** Says what a server does with most requests. A location for `/.well-known/` does not change that. */
export function roleOf(server: Block): Role {
  if (server.settings.rejectsTls) return 'refuses'
  const home = server.locations?.prefixes.get('/')
  const script = [...server.script, ...(home?.script ?? [])]
  const end = script.findIndex(({ turnsAwayAll }) => turnsAwayAll)
  if (end < 0) return onlyDenies(server, home) ? 'refuses' : 'site'
  const isRedirect = redirects(script[end] as Instruction) || script.slice(0, end).some(isCertbotIf)
  return isRedirect && !server.settings.closedBy ? 'redirects' : 'refuses'
}

export const hasSite = (server: Block): boolean => roleOf(server) === 'site'

/** A `rewrite` turns every request away only by redirecting it. */
const redirects = ({ returns }: Instruction): boolean => !returns || returns.status < 400

/** Certbot redirects each of the site's hosts in an `if`, and ends the server with `return 404`. */
const isCertbotIf = ({ block }: Instruction): boolean =>
  block?.script.some(({ returns, directive }) => returns && directive.args[1] === TO_HTTPS) ?? false

const TO_HTTPS = 'https://$host$request_uri'

/** A server with `deny all` is still a site, though a closed one, if it has a root, a proxy or more locations. */
function onlyDenies(server: Block, home: Block | undefined): boolean {
  const { settings, proxyPass } = home ?? server
  const first = settings.addressRules?.[0]
  if (settings.satisfy === 'any' || first?.range !== 'all' || first.allows) return false
  const locations = server.directive.block?.filter(({ name }) => name === 'location') ?? []
  return !settings.root.directive && !proxyPass && locations.length === (home ? 1 : 0)
}
