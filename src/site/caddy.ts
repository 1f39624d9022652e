// Limits a site with a Caddy config to what Caddy would serve: only the hosts that the config names,
// and only the files for requests that reach a `file_server`. Otherwise a request could skip the
// config's routes, and get the files that those routes guard.

import { fileServerRequests } from '../files/request-marks.ts'
import type { Files } from '../files/types.ts'
import { HttpError } from '../http/http-error.ts'
import { type Layer, named } from '../router/layer.ts'
import type { Middleware } from '../router/types.ts'
import { matchesHost, parseHostPattern } from '../url/configured-host.ts'

/** Which hosts a config serves, and what a request for another is taken for. */
export interface SiteHosts {
  /** The hosts that the config serves. Undefined if it serves every host. */
  hosts?: string[] | undefined
  /** The host whose routes apply to a request for an unknown host, such as a preview address. */
  assumedHost?: string | undefined
  /** With several servers, the scheme of the server that such a request is taken to be for. */
  assumedScheme?: string | undefined
}

/** What the command has learned from a site's Caddy config. */
export interface CaddySite extends SiteHosts {
  /** Whether the config has a `file_server` handler. */
  hasFileServer: boolean
}

/**
 * Wraps a config's step. A request for a host that the config does not serve is treated as a
 * request for `assumedHost`, or is refused with 421 if there is no assumed host.
 */
export function restrictToHosts(
  configStep: Layer,
  { hosts, assumedHost, assumedScheme }: SiteHosts,
): Layer | Middleware {
  if (!hosts) return configStep
  const patterns = hosts.flatMap((host) => parseHostPattern(host) ?? [])
  const step: Layer = (c, next) => {
    const { host, scheme } = c
    if (patterns.some((pattern) => matchesHost(pattern, host, scheme))) return configStep(c, next)
    if (!assumedHost) {
      throw new HttpError(
        421,
        'This host is not one of the site. To serve it, set "host" in preroute.json',
      )
    }
    // Only the config sees the assumed origin. Later layers get the real one back.
    c.scheme = assumedScheme ?? scheme
    c.host = assumedHost
    return configStep(c, () => {
      c.scheme = scheme
      c.host = host
      return next()
    })
  }
  // The wrapper takes over the step's name and metadata, which `explain` and `check` read.
  return named(configStep.name, Object.assign(step, configStep))
}

/** Wraps the files so that only a request that has reached a `file_server` can find them. */
export function restrictToFileServer(files: Files): Files {
  return {
    ...files,
    find: (path, c) => (fileServerRequests.has(c.request) ? files.find(path, c) : undefined),
  }
}
