import { parseUrl } from '../../url/parse.ts'
import { mistake } from '../mistake.ts'
import { goOffline, routeLogs } from '../offline.ts'
import { type Flags, wholeNumber } from '../options.ts'
import { shown, writeText } from '../paths.ts'
import { openSite } from '../site/open.ts'
import { counted, printJson, remark } from '../terminal.ts'
import { type Asker, inProcess, overHttp } from './askers.ts'
import { follow } from './follow.ts'
import { nameOf } from './input.ts'
import { listedIn } from './list.ts'
import { printResult } from './print.ts'
import { createProgress } from './progress.ts'
import { reportOf } from './report.ts'
import type { Result } from './result.ts'
import { countUp, Tally } from './tally.ts'

const MAX_UNREADABLE = 10

interface Subject {
  asker: Asker
  against: string
  notes: string[]
}

function server(origin: string, flags: Flags, path: string | undefined): Subject {
  if (path ?? flags.files ?? flags.dialect)
    mistake('--origin asks a server: leave out PATH, --files and --dialect')
  const concurrency = wholeNumber(flags, 'concurrency', { usual: 8, least: 1, most: 64 })
  const timeout = wholeNumber(flags, 'timeout', { usual: 10_000, least: 1, most: 600_000 })
  const asker = overHttp(origin, flags.host ?? [], concurrency, timeout)
  return { asker, against: asker.origin, notes: [] }
}

async function site(flags: Flags, list: string, path = '.'): Promise<Subject> {
  if (flags.concurrency ?? flags.timeout) mistake('--concurrency and --timeout are for --origin')
  goOffline()
  const opened = await openSite(
    path,
    { ...flags, columns: undefined },
    { listsFiles: true, except: list },
  )
  routeLogs(() => {})
  const { layout, refused } = opened
  const notes = [
    refused.length > 0 && `${counted(refused.length, 'rule')} did not load: see preroute check`,
    layout &&
      !layout.published &&
      'Without a published folder, it is not known which pages exist. Add --files DIR',
    layout?.published &&
      layout.serverCode &&
      `Where no file is, ${layout.serverCode} may answer. Use --origin to ask it`,
  ].filter((it) => typeof it === 'string')
  const parts = layout
    ? [...layout.sources.map((it) => it.path), layout.published ?? []].flat()
    : [path]
  return {
    asker: inProcess(opened, flags.host ?? []),
    against: parts.map((it) => shown(it)).join(', '),
    notes,
  }
}

export async function runVerify(flags: Flags, list: string, path?: string): Promise<number> {
  if (/^https?:\/\//.test(list)) mistake(`LIST is a file. Download ${list} first`)
  const maxHops = wholeNumber(flags, 'max-hops', { usual: 2, least: 0, most: 20 })
  const subject = flags.origin ? server(flags.origin, flags, path) : await site(flags, list, path)
  const result = await verify(list, subject, flags, maxHops)
  if (flags.json) printJson(result)
  else printResult(result)
  if (flags.html) {
    writeText(flags.html, reportOf(result))
    remark(`Wrote ${shown(flags.html)}`)
  }
  return result.misses.length > 0 ? 1 : 0
}

async function verify(
  list: string,
  { asker, against, notes }: Subject,
  flags: Flags,
  maxHops: number,
): Promise<Result> {
  const [tally, progress] = [new Tally(), createProgress()]
  const skipped = new Map<string, number>()
  const unreadable: string[] = []
  let share: number | undefined
  const onUnreadable = (where: string, text: string): void => {
    unreadable.push(`${where}: ${JSON.stringify(text.slice(0, 80))} is no path or URL`)
    if (unreadable.length >= MAX_UNREADABLE) mistake([...unreadable, 'and perhaps more'].join('\n'))
  }
  const entries = listedIn(list, {
    flags,
    onRead: (read) => (share = read),
    onSkipped: (why) => countUp(skipped, why),
    onUnreadable,
  })

  async function work(): Promise<void> {
    for await (const { url: written, expected } of entries) {
      // Joined as text, since a path may start with two slashes.
      const url = parseUrl(written.startsWith('/') ? asker.origin + written : written)
      const wanted = expected === undefined ? undefined : parseUrl(expected, url?.href)
      if (!url || url.username || url.password || (expected && !wanted)) {
        countUp(skipped, 'malformed')
        continue
      }
      const old = { url, expected: wanted }
      await tally.add(old, () => follow(asker, old, maxHops))
      progress.show(share, tally.total, tally.faults)
    }
  }
  await Promise.all(Array.from({ length: asker.concurrency }, work)).finally(progress.clear)
  if (unreadable.length > 0) mistake(unreadable.join('\n'))

  const left = [...skipped].map(([why, count]) => `${count.toLocaleString('en')} ${why}`).join(', ')
  if (tally.total === 0)
    mistake(`${nameOf(list)} has no URL to verify${left && `. Left out: ${left}`}`)
  const misses = tally.misses()
  if (
    misses.reduce((sum, { visits, hops }) => sum + (hops[0]?.status ? 0 : visits), 0) ===
    tally.total
  ) {
    mistake(`${asker.origin} does not answer: ${misses[0]?.note}`)
  }
  const hosts = [...tally.otherHosts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, 3)
    .map(([host]) => host)
  const short = (url: string): string =>
    url.startsWith(`${asker.origin}/`) ? url.slice(asker.origin.length) : url
  return {
    list: nameOf(list),
    against,
    total: tally.total,
    counts: Object.fromEntries(tally.counts),
    notes: [
      ...notes,
      ...(left ? [`Left out of the list: ${left}`] : []),
      ...(hosts[0]
        ? [
            `Redirects to ${hosts.join(', ')} were not followed. If one is this site, add --host ${hosts[0]}`,
          ]
        : []),
    ],
    misses: misses.map((miss) => ({
      ...miss,
      url: short(miss.url),
      expected: miss.expected && short(miss.expected),
      hops: miss.hops.map(({ url, status }) => ({ url: short(url), status })),
    })),
  }
}
