// Resolves an address that is built for each request, as in `proxy_pass http://$backend`. Its text
// may come from the client, who must not be able to choose a host that the config does not name.
import { HttpError } from '../../http/http-error.ts'
import { hostOf, parseAddress } from './address.ts'
import type { UpstreamEntries } from './option.ts'
import { resolveUpstream, type Upstream, type UpstreamBlocks } from './resolve.ts'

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
  return (built) => {
    const address = parseAddress(built)
    if (address && named.has(hostOf(address))) return resolveUpstream(entries, built, blocks)
    throw new HttpError(502, 'Bad Gateway')
  }
}
