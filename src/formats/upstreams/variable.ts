// Resolves an address that is built for each request, as in `proxy_pass http://$backend`. Its text
// may come from the client, who must not be able to choose a host that the config does not name.
import { HttpError } from '../../http/http-error.ts'
import { hostOf, isSocket, parseAddress } from './address.ts'
import type { UpstreamEntries } from './option.ts'
import { resolveUpstream, type Upstream, type UpstreamBlocks } from './resolve.ts'

/** Room for a scheme, the longest name in DNS, and a port. */
const MAX_ADDRESS_LENGTH = 300

/**
 * Returns a function that resolves a built address, such as `http://api:3000`. It throws a 502 for an
 * address that is not one of `hosts`.
 *
 * @param hosts Every address that the config can build, with or without a scheme, and with `*` in
 * place of text from the request. `*.example.com` allows one label under that domain. A `*` in the
 * last two labels or in the port allows only blocks and the hosts that `upstreams` lists.
 */
export function resolveVariableUpstream(
  entries: UpstreamEntries,
  hosts: readonly string[],
  blocks?: UpstreamBlocks,
): (built: string) => Upstream {
  const named = new Set(hosts.flatMap((text) => parseAddress(text) ?? []).map(hostOf))
  const patterns = hosts.filter((text) => text.includes('*')).map(parsePattern)

  function resolveIfNamed(built: string): Upstream | undefined {
    const address = built.length > MAX_ADDRESS_LENGTH ? undefined : parseAddress(built)
    // With this scheme, any host would lead to the entry for PHP.
    if (!address || address.scheme === 'fcgi') return undefined
    const host = hostOf(address)
    if (named.has(host)) return resolveUpstream(entries, built, blocks)
    if (isSocket(address) || address.name === 'php') return undefined
    const upstream = resolveUpstream(entries, built, blocks)
    const isListed = upstream.isMapped || blocks?.has(host)
    const isAllowed = patterns.some(({ anyHost, subdomain }) =>
      (isListed ? anyHost : subdomain)?.test(host),
    )
    return isAllowed ? upstream : undefined
  }

  return (built) => {
    const upstream = resolveIfNamed(built)
    if (!upstream) throw new HttpError(502, 'Bad Gateway')
    return upstream
  }
}

interface Pattern {
  /** Each star matches any text. */
  anyHost: RegExp
  /** Each star stays within one label. Undefined unless the domain and the port are literal. */
  subdomain: RegExp | undefined
}

// The last label starts with a letter, so this is never the end of an IP address.
const LITERAL_DOMAIN = /^[\w.*-]+\.[\w-]+\.[a-z][\w-]*(?::\d+)?$/

function parsePattern(written: string): Pattern {
  const host = written.toLowerCase().replace(/^[^/]*:\/\/|\/$/g, '')
  const literals = host.split(/\*+/).map((text) => text.replace(/\W/g, '\\$&'))
  const withStar = (star: string): RegExp => new RegExp(`^${literals.join(star)}$`)
  return {
    anyHost: withStar('.*'),
    subdomain: LITERAL_DOMAIN.test(host) ? withStar('[a-z\\d-]{1,63}') : undefined,
  }
}
