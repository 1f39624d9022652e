// Finds rules that send a request round and round inside a web server's config (`rewrite-loop`). The
// server gives up after ten rounds and responds with 500.
import { actorName, isSameActor } from './actors.ts'
import type { DetailedFinding } from './finding.ts'
import type { Visit } from './simulate.ts'
import type { AppModel } from './site.ts'

/** A rule that fires this often for one request is part of the loop, and not only on the way to it. */
const MIN_ROUNDS = 3

const MAX_TRIED_PAGES = 5

/** The usual rule for clean URLs loops on `/about/` if `/about.html` exists. No sample names a file. */
const visitPagesWithSlash = (site: AppModel): Visit[] =>
  site.filePaths
    .filter((path) => path.endsWith('.html') && !path.endsWith('/index.html'))
    .slice(0, MAX_TRIED_PAGES)
    .map((path) => site.visit('GET', site.origin + path.replace(/\.html$/, '/')))

export function findRewriteLoops(site: AppModel): DetailedFinding[] {
  const loops = new Map<string, DetailedFinding>()
  const samples = site.rules.flatMap((rule) => site.visitSamples(rule))
  for (const { status, actors, url } of [...samples, ...visitPagesWithSlash(site)]) {
    if (status !== 500) continue
    const looping = site.rules.filter(
      (rule) =>
        rule.action.kind !== 'branch' &&
        actors.filter((actor) => isSameActor(actor, rule)).length >= MIN_ROUNDS,
    )
    // `try_files` loops if its fallback is missing, which cannot be known without the site's files.
    const dependsOnFiles = looping.some(({ action }) => action.kind === 'pass')
    const names = looping.map(actorName).join(' and ')
    if (!names || loops.has(names) || (dependsOnFiles && site.filePaths.length === 0)) continue
    loops.set(names, {
      kind: 'rewrite-loop',
      message: `${new URL(url).pathname} starts over until it gets 500, by ${names}`,
      mend: 'Make sure that the target exists, and that the rule does not match its own target',
      origin: looping[0]?.rule.origin,
    })
  }
  return [...loops.values()]
}
