// Lets an Apache or nginx site be browsed on localhost, although its config redirects every other
// address to the live site. Any client can claim to ask for localhost. That opens nothing, because
// the config then sees only the site's real host, and applies all of that host's rules.

import { editHeaders } from '../http/copy-response.ts'
import { andThen } from '../http/maybe-promise.ts'
import { type Layer, named } from '../router/layer.ts'
import { matchesHost, parseHostPattern } from '../url/configured-host.ts'
import { comparableName } from '../url/host.ts'
import { LOOPBACK_HOST } from '../url/loopback.ts'
import { restrictToHosts, type SiteHosts } from './caddy.ts'

/**
 * Wraps a config's step. Without `hosts`, only a local request is taken to be for `assumedHost`,
 * because the rules may tell other hosts apart, as they do to add `www.`.
 */
export function assumeHost(configStep: Layer, assumption: SiteHosts): Layer {
  const { hosts = [], assumedHost, assumedScheme } = assumption
  const patterns = hosts.flatMap((host) => parseHostPattern(host) ?? [])
  const assumingStep = restrictToHosts(configStep, { ...assumption, hosts }) as Layer
  const publicStep = assumption.hosts ? assumingStep : configStep
  const liveOrigin = `${assumedScheme}://${assumedHost}`.toLowerCase()

  const step: Layer = (c, next) => {
    const { host, scheme } = c
    const isLocal =
      isLocalName(comparableName(host)) &&
      !patterns.some((pattern) => matchesHost(pattern, host, scheme))
    if (!isLocal) return publicStep(c, next)
    return andThen(assumingStep(c, next), (response) => {
      c.scheme = scheme
      c.host = host
      return response && moveLocation(response, liveOrigin, `${scheme}://${host}`)
    })
  }
  // The wrapper takes over the step's name and metadata, which `explain` and `check` read.
  return named(configStep.name, Object.assign(step, configStep))
}

/** `check` makes up requests for a host under `.invalid`. They must reach the site's rules too. */
const isLocalName = (name: string): boolean => LOOPBACK_HOST.test(name) || name.endsWith('.invalid')

/** Points a redirect to exactly the origin `from` at the origin `to`. */
function moveLocation(response: Response, from: string, to: string): Response {
  const [, origin, rest] =
    /^([^/]*\/\/[^/?#]*)(.*)/.exec(response.headers.get('location') ?? '') ?? []
  if (origin?.toLowerCase().replace(/:443$/, '') !== from) return response
  return editHeaders(response, (headers) => headers.set('location', to + rest))
}
