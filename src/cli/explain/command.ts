// `preroute explain URL [PATH]`: prints what the site does with one request, and with each request
// that its redirects lead to (follow.ts). The explanations go to standard output, and notes
// on what they cannot show go to standard error (notes.ts).
import { rulesOf } from '../../inspect/check/actors.ts'
import { listRuleOrigins } from '../../inspect/check/follow-redirects.ts'
import { type Explanation, formatExplanation } from '../../inspect/explanation.ts'
import { describeError, fail } from '../errors.ts'
import { goOffline, redirectLogs } from '../offline.ts'
import type { Flags } from '../options.ts'
import { displayPath } from '../paths.ts'
import { openSite } from '../site/index.ts'
import type { Site } from '../site/types.ts'
import { asSentence, splitSummary } from '../site/unread.ts'
import { bold, dim, formatCount, print, printJson, printNote, yellow } from '../terminal.ts'
import { followRedirects, type Journey, MAX_REDIRECTS, methodAfter } from './follow.ts'
import { collectNotes, describeAssumedHost, hasUnknownStatus } from './notes.ts'

/** Returns the exit status, which is 0 whatever the response's status is. */
export async function runExplain(flags: Flags, url: string, path = '.'): Promise<number> {
  goOffline()
  redirectLogs()
  const site = await openSite(path, flags)
  const request = createRequest(url, flags, site.host ?? 'localhost')
  const ruleOrigins = listRuleOrigins(site.app.table.steps.flatMap(rulesOf))
  const journey = await followRedirects(site, request, ruleOrigins)
  for (const hop of journey.hops) nameFunction(hop, site)

  const summary = splitSummary(site)
  for (const line of summary.found) printNote(dim(line))
  const [first, ...hops] = journey.hops
  if (flags.json) printJson({ ...first, hops, end: journey.end })
  else printJourney(journey)

  const isHostAssumed = url.startsWith('/') && !request.headers.has('host')
  const notes = [
    ...summary.notes,
    ...(isHostAssumed ? describeAssumedHost(request.url, ruleOrigins) : []),
    ...collectNotes(site, journey),
  ]
  for (const note of notes) printNote(dim(asSentence(note)))
  return 0
}

/** Names the function in the reason, if the route that matched only stands in for one. */
function nameFunction(explanation: Explanation, { functions, layout }: Site): void {
  const file = explanation.answeredBy === 'route' && functions?.get(explanation.route ?? '')
  if (file)
    explanation.reason = `The function ${displayPath(file)} responds, on ${layout?.platform}`
}

function printJourney(journey: Journey): void {
  const { hops, end } = journey
  for (const [index, hop] of hops.entries()) {
    if (index > 0) print()
    for (const line of formatExplanation(hop)) print(line)
    const { method } = hop.request
    if (hop.location && methodAfter(hop.status, method) !== method)
      print(
        yellow(`  After a ${hop.status}, clients repeat the ${method} as a GET, without its body`),
      )
  }
  // A request that is not redirected needs no conclusion.
  if (hops.length === 1 && end.kind === 'response') return
  print()
  print(bold(describeEnd(journey)))
}

function describeEnd({ hops, end: { kind, url } }: Journey): string {
  const last = hops.at(-1) as Explanation
  switch (kind) {
    case 'response': {
      const status = hasUnknownStatus(last) ? '' : ` with ${last.status}`
      return `Ends${status} at ${url}, after ${formatCount(hops.length - 1, 'redirect')}`
    }
    case 'elsewhere':
      return `Leaves the site for ${url}, after ${formatCount(hops.length, 'redirect')}`
    case 'loop':
      return `Never ends: the redirects loop back to ${url}`
    case 'too-many':
      return `Never ends: browsers give up after ${MAX_REDIRECTS} redirects`
    case 'bad-location':
      return `Fails: the Location ${url} is not a URL`
  }
}

/** Builds the request from the arguments. A path is on the Host header's host, or `defaultHost`. */
function createRequest(url: string, flags: Flags, defaultHost: string): Request {
  const { method = 'GET', header = [] } = flags
  const isPath = url.startsWith('/')
  if (!isPath && !/^https?:\/\//i.test(url)) {
    fail(`"${url}" is not a URL or a path. Start it with "/" or "https://"`)
  }
  const headers = parseHeaders(header)
  try {
    const origin = isPath ? `https://${headers.get('host') ?? defaultHost}` : ''
    return new Request(origin + url, { method: method.toUpperCase(), headers })
  } catch (error) {
    return fail(`Cannot make the request ${method} ${url}: ${describeError(error)}`)
  }
}

function parseHeaders(lines: string[]): Headers {
  const headers = new Headers()
  for (const line of lines) {
    const colon = line.indexOf(':')
    // A line without a colon gets an empty name, which `append` rejects.
    const name = colon < 0 ? '' : line.slice(0, colon)
    try {
      headers.append(name, line.slice(colon + 1))
    } catch {
      fail(`--header ${line}: write "Name: value", on one line and with only Latin-1 characters`)
    }
  }
  return headers
}
