// Makes a Router of whatever PATH names.
import { resolve } from 'node:path'
import { folderFiles } from '../../files/folder.ts'
import { serveFiles } from '../../files/serve.ts'
import { createListings } from '../../inspect/check/listings.ts'
import type { Step } from '../../pre/shared/facts.ts'
import { Router } from '../../router/router.ts'
import type { RuleOrigin } from '../../rules/rule.ts'
import { causeOf, mistake } from '../mistake.ts'
import { noteUpstream } from '../offline.ts'
import { columnsIn, type Flags } from '../options.ts'
import { isFolder, shown, statsOf } from '../paths.ts'
import { counted } from '../terminal.ts'
import { layoutOfFolder } from './folder.ts'
import { isModule, siteOfModule } from './module.ts'
import { layoutOfFile } from './one-file.ts'
import { placerOf } from './places.ts'
import { functionPrefixes } from './platform.ts'
import { type Refusal, stepsOf } from './steps.ts'
import type { Layout, Problem, RuleSource, Site } from './types.ts'

interface Wishes {
  /** Only the files' names are needed, and those once. */
  listsFiles?: boolean
  /** A list that is to be verified, and so is not taken for one of the site's rule files. */
  except?: string
}

export async function openSite(
  given: string,
  flags: Flags,
  { listsFiles, except }: Wishes = {},
): Promise<Site> {
  const path = resolve(given)
  if (!statsOf(path)) mistake(`There is no file or folder ${given}`)
  if (!isFolder(path) && isModule(path)) return siteOfModule(path, flags)
  const layout = isFolder(path)
    ? layoutOfFolder(path, flags, except && resolve(except))
    : layoutOfFile(path, flags)
  if (layout.sources.length === 0 && !layout.published) {
    const help = 'Give a rule file or a module as PATH, or --files DIR'
    mistake(
      [
        `${shown(path)} has no _redirects, _headers, netlify.toml, vercel.json, caddy.json or redirects.csv, and no published folder`,
        ...layout.notes,
        help,
      ].join('\n'),
    )
  }
  return siteOf(layout, flags, listsFiles)
}

function siteOf(layout: Layout, flags: Flags, listsFiles = false): Site {
  const { root, published, sources, watched } = layout
  const folder = published === undefined ? undefined : folderFiles(published)
  const files = folder && listsFiles ? createListings()(folder) : folder
  const place = placerOf()
  const refused: Problem[] = []
  const onInvalid = (refusal: Refusal, { path }: RuleSource): void => {
    refused.push({
      kind: 'invalid-rule',
      ...causeAndMend(refusal),
      ...place(path, refusal),
      rule: refusal.text,
    })
  }

  const app = new Router()
  const sourceByOrigin = new Map<RuleOrigin | undefined, RuleSource>()
  for (const { step, sourceOf } of stepsOf(layout, {
    files,
    columns: columnsIn(flags),
    onInvalid,
  })) {
    app.pre(step)
    for (const { origin } of (step as Step).facts?.rules ?? [])
      sourceByOrigin.set(origin, sourceOf(origin.file))
  }
  for (const prefix of functionPrefixes(layout)) app.group(prefix).notFound(platformFunction)
  try {
    if (files) app.notFound(serveFiles(files, layout.serving))
  } catch (error) {
    mistake(`Cannot serve as wrangler's config says: ${causeOf(error)}`)
  }

  const locate: Site['locate'] = (origin) =>
    place((sourceByOrigin.get(origin) ?? sources[0])?.path ?? root, origin ?? {})
  return { app, root, layout, summary: summaryOf(layout, sourceByOrigin), refused, watched, locate }
}

function platformFunction({ path }: { path: string }): Response {
  noteUpstream(`the platform's ${path}`)
  return new Response('The platform answers this path, with a function or a service of its own.', {
    status: 501,
  })
}

/** A cause reads "what is wrong: what to do". */
function causeAndMend({ cause }: Refusal): { message: string; mend: string } {
  const [, wrong, mend = /^write /.test(cause) ? cause : undefined] =
    /^((?:"(?:[^"\\]|\\.)*"|[^"])*?): (.+)$/s.exec(cause) ?? []
  return {
    message: `The rule does not load${mend === cause ? '' : `: ${wrong ?? cause}`}`,
    mend: mend
      ? mend.replace(/^[a-z]+ /, (word) => word[0]?.toUpperCase() + word.slice(1))
      : 'Correct the rule, or remove it',
  }
}

function summaryOf(
  { sources, platform, published, notes }: Layout,
  byOrigin: Map<unknown, RuleSource>,
): string[] {
  const all = [...byOrigin.values()]
  const files = sources.map(
    (source) =>
      `${shown(source.path)} (${counted(all.filter((it) => it === source).length, 'rule')})`,
  )
  return [
    `Rules: ${files.join(', ') || 'none'}${platform ? `, for ${platform}` : ''}`,
    `Published folder: ${published ? shown(published) : 'none'}`,
    ...notes,
  ]
}
