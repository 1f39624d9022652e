// mod_negotiation's MultiViews: a request for the missing `/page` gets `page.html` or `page.json`,
// whichever the client prefers. A source of files cannot list a folder, so likely names are tried.
import { findFile } from '../../../files/find.ts'
import { type Task, wait } from '../../../http/task.ts'
import { readVaryingHeader } from '../../../rules/passes/scope.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { settingOf } from '../config/section.ts'
import { baseName, pathBelow } from '../request/paths.ts'
import type { ApacheRequest, Status } from '../request/request.ts'
import { byExtension } from './mime.ts'

const COMMON_EXTENSIONS =
  'html htm xhtml php txt md xml json jsonld rdf ttl rss atom pdf css js png jpg gif svg webp'.split(
    ' ',
  )

interface Variant {
  ending: string
  type: string
  language: string | undefined
  size: number
}

export function* negotiate(r: ApacheRequest): Task<Status | undefined> {
  if (!settingOf(r, 'hasMultiViews')) return undefined
  const variants = yield* findVariants(r)
  if (variants.length === 0) return undefined
  const accept = readVaryingHeader(r, 'Accept')
  const hasLanguages = variants.some(({ language }) => language)
  const languages = hasLanguages ? readVaryingHeader(r, 'Accept-Language') : null
  const priority = settingOf(r, 'languagePriority') ?? []
  // Variants are compared by each of these in turn, and the higher number wins.
  const ranks: ((variant: Variant) => number)[] = [
    ({ type }) => qualityOf(accept, [type, type.replace(/\/.*/, '/*'), '*/*']),
    ({ language }) =>
      language ? qualityOf(languages, [language, language.slice(0, 2), '*']) : 0.0001,
    ({ language = '' }) => -(priority.indexOf(language) + 1 || priority.length + 1),
    ({ size }) => -size,
  ]
  const [best] = variants
    .filter((variant) => ranks[0]?.(variant))
    .sort((a, b) => ranks.map((rank) => rank(b) - rank(a)).find(Boolean) ?? 0)
  if (!best) return { status: 406 }

  r.filename += best.ending
  r.uri = r.uri.slice(0, r.uri.length - r.pathInfo.length) + best.ending + r.pathInfo
  r.entry = 'file'
  r.standsIn = 'variant'
  traceEvent(r, () => `MultiViews chooses ${bytesToText(baseName(r.filename))}`)
  return undefined
}

function* findVariants(r: ApacheRequest): Task<Variant[]> {
  const path = pathBelow(r.site.root, r.filename)
  if (!path || !r.files) return []
  const configured = r.sections.flatMap(({ extensions }) => [...(extensions ?? [])])
  const types = configured.flatMap(([name, { type }]) => (type ? name : []))
  const endings = new Set([...COMMON_EXTENSIONS, ...types].map((name) => `.${name}`))
  for (const [name, { language }] of configured) {
    if (language) endings.add(`.${name}`).add(`.html.${name}`).add(`.${name}.html`)
  }
  const variants: Variant[] = []
  for (const ending of [...endings].sort()) {
    const file = yield* wait(findFile(r.files, bytesToText(path + ending), r.c))
    if (!file) continue
    // A script is taken to produce a page.
    const type = ending === '.php' ? 'text/html' : byExtension(r, 'type', path + ending).at(-1)
    const language = byExtension(r, 'language', path + ending).at(-1)
    variants.push({ ending, type: type?.replace(/;.*/, '') ?? '', language, size: file.size ?? 0 })
  }
  return variants
}

/** Returns the `q` that a header gives to the first of the names that it lists. */
function qualityOf(header: string | null, names: string[]): number {
  if (!header) return 1
  const entries = header
    .toLowerCase()
    .split(',')
    .map((entry) => entry.split(';').map((part) => part.trim()))
  for (const [specificity, name] of names.entries()) {
    // A browser that asks only for `de-CH` is still better served by `de`.
    const entry = entries.find(
      ([listed]) => listed === name || (specificity === 1 && listed?.startsWith(`${name}-`)),
    )
    if (!entry) continue
    const quality = entry.find((part) => part.startsWith('q='))
    // Without any `q`, Apache takes a wildcard for the client's last choice.
    if (!quality) return name.endsWith('*') && !header.includes('q=') ? 0.03 - specificity / 100 : 1
    return Number(quality.slice(2)) || 0
  }
  return 0
}
