import { sampleOf } from '../../inspect/check/samples.ts'
import type { Step } from '../../pre/shared/facts.ts'
import type { Site } from './types.ts'

/** A Caddyfile's routes stand under its site's name, and a bare path would meet none of them. */
export function onlyHostOf({ app, layout }: Site): [string] | [] {
  if (layout?.platform !== 'caddy') return []
  const origins = app.table.steps
    .flatMap(({ facts }: Step) => facts?.rules ?? [])
    .flatMap((rule) => sampleOf(rule, 0)?.origin ?? [])
  const hosts = [...new Set(origins.map((origin) => new URL(origin).host))]
  const [first] = hosts
  return first && new Set(hosts.map((host) => host.replace(/^www\./, ''))).size === 1 ? [first] : []
}
