// `client_max_body_size` and `limit_req`, which run on the `bodyLimit` and `rateLimit` middleware.
import type { HttpError } from '../../../http/http-error.ts'
import { andThen } from '../../../http/maybe-promise.ts'
import { takesBody } from '../../../http/method.ts'
import { type Task, wait } from '../../../http/task.ts'
import { bodyLimit } from '../../../middleware/body-limit.ts'
import { type RateLimitStore, rateLimit } from '../../../middleware/rate-limit/index.ts'
import { createMemoryStore } from '../../../middleware/rate-limit/memory-store.ts'
import type { Layer } from '../../../router/layer.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ownList } from '../config/block.ts'
import { type DirectiveTypes, setting } from '../config/loader.ts'
import type { BodyLimit, Zone } from '../config/settings.ts'
import type { NginxScope } from '../scope.ts'
import { parseFlag, parseSize, parseStatus, quoted } from '../syntax/values.ts'
import { fill } from '../variables/template.ts'

/** The key of the `limit_req` that is counting each request at the moment. */
const currentKeys = /* @__PURE__ */ new WeakMap<object, string>()

const onRefuse = ({ status }: HttpError): Response => new Response(null, { status })

/** Runs middleware by itself, and returns the status of its refusal if it has one. */
function* runAlone(layer: Layer, { c }: NginxScope): Task<number | undefined> {
  const { ok, status } = yield* wait(layer(c, () => new Response()))
  return ok ? undefined : status
}

export const createBodyLimit = (maxBytes: number): BodyLimit | undefined =>
  maxBytes > 0 ? { maxBytes, layer: bodyLimit({ maxBytes, onRefuse }) as Layer } : undefined

export function* checkBodySize(scope: NginxScope): Task<number | undefined> {
  const limit = scope.block.settings.bodyLimit
  if (!limit || limit.maxBytes >= scope.checkedBodySize || !takesBody(scope.c.method))
    return undefined
  const refusal = yield* runAlone(limit.layer, scope)
  // The error page for a 413 is not refused for the same reason again.
  scope.checkedBodySize = limit.maxBytes
  if (refusal)
    traceEvent(scope, () => `The body is over client_max_body_size, ${limit.maxBytes} bytes`)
  return refusal
}

/** As in nginx, a request is counted only in the first location that limits it. */
export function* checkRequestRate(scope: NginxScope): Task<number | undefined> {
  const { requestLimits, requestLimitStatus, isRequestLimitDryRun } = scope.block.settings
  if (!requestLimits || scope.isCounted || isRequestLimitDryRun) return undefined
  for (const { zone, layer } of requestLimits) {
    const key = fill(zone.key, scope)
    if (key === '') continue
    scope.isCounted = true
    // Without a key, `rateLimit` counts by the address, and takes an IPv6 network as one client.
    currentKeys.set(scope.c, key === scope.c.clientIp ? '' : key)
    if (yield* runAlone(layer, scope)) return requestLimitStatus
  }
  return undefined
}

/** Allows `burst + 1` requests in the time that they take at the zone's rate. */
function createRateLimit({ interval }: Zone, burst: number, undelayed: number): Layer {
  const counts = createMemoryStore()
  const limit = burst + 1
  // Without `nodelay`, a request waits until its turn in the window has come.
  const store: RateLimitStore = {
    increment: (key, window, c) =>
      andThen(counts.increment(key, window, c), (usage) => {
        const delay = (usage.count - 1 - undelayed) * interval - (window - usage.resetsIn)
        if (usage.count > limit || delay <= 0) return usage
        return new Promise<typeof usage>((resolve) => setTimeout(() => resolve(usage), delay))
      }),
  }
  const window = Math.ceil(limit * interval)
  return rateLimit({ limit, window, store, key: (c) => currentKeys.get(c), onRefuse }) as Layer
}

/** Returns the value of an argument such as `burst=5`. */
const namedValue = (args: string[], name: string): string | undefined =>
  args.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1)

export const LIMIT_DIRECTIVES: DirectiveTypes = {
  client_max_body_size: setting('bodyLimit', (word) => createBodyLimit(parseSize(word))),
  limit_req_status: setting('requestLimitStatus', parseStatus),
  limit_req_dry_run: setting('isRequestLimitDryRun', parseFlag),
  limit_req_zone: {
    within: ['http'],
    args: [3, 4],
    isDeclaration: true,
    load({ args }, _, { zones, variables }) {
      const name = namedValue(args, 'zone')?.split(':')[0]
      const [, count, unit] =
        /^([1-9]\d{0,8})(?:r\/([sm]))?$/.exec(namedValue(args, 'rate') ?? '') ?? []
      if (!name || !count) rejectRule('write it as limit_req_zone KEY zone=NAME:10m rate=10r/s;')
      const interval = (unit === 'm' ? 60_000 : 1000) / Number(count)
      zones.set(name, { key: variables.parse(args[0] as string), interval, layers: new Map() })
    },
  },
  limit_req: {
    args: [1, 3],
    load({ args }, block, { zones }) {
      if (!args.every((word) => /^(?:zone=.+|(?:burst|delay)=\d{1,9}|nodelay)$/.test(word))) {
        rejectRule('write it as limit_req zone=NAME burst=20 nodelay;')
      }
      const name = namedValue(args, 'zone') ?? ''
      const zone =
        zones.get(name) ??
        rejectRule(`the zone ${quoted(name)} is not defined: add its limit_req_zone`)
      const burst = Number(namedValue(args, 'burst') ?? 0)
      const undelayed = args.includes('nodelay') ? burst : Number(namedValue(args, 'delay') ?? 0)
      const id = `${burst} ${undelayed}`
      const layer = zone.layers.get(id) ?? createRateLimit(zone, burst, undelayed)
      zone.layers.set(id, layer)
      ownList(block, 'requestLimits').push({ zone, layer })
    },
  },
}
