// Finds the forms whose submissions Netlify collects. Netlify looks for them in the published pages,
// as a `<form>` with the attribute `netlify` or `data-netlify`.
import { join } from 'node:path'
import { Parser } from 'htmlparser2'
import { displayPath, readText } from '../paths.ts'
import type { Listing, LoadedSite, Problem, Site } from '../site/types.ts'
import { ADVICE } from './platform-advice.ts'

// Most pages have no such attribute, and need not be parsed.
const MAY_HAVE_FORM = /[\s"'](?:data-)?netlify[\s=>]/i

/**
 * Reports each form once, at the first page that has it. A form in a footer is on every page.
 * @param listing The contents of the published folder, if the caller has listed it already.
 */
export function findForms(site: Site, listing?: Listing): Problem[] {
  const { platform = 'netlify', published } = site.layout ?? {}
  if (platform !== 'netlify' || !published) return []
  const { paths = [] } = listing ?? (site as LoadedSite).parts.publishing?.listing() ?? {}

  const problemsByName = new Map<string, Problem>()
  for (const page of paths.filter((path) => /\.html?$/i.test(path))) {
    const path = join(published, page)
    const html = readText(path)
    for (const { name, offset } of parseForms(html)) {
      if (problemsByName.has(name)) continue
      problemsByName.set(name, {
        kind: 'will-not-move',
        ...ADVICE.form,
        file: displayPath(path),
        line: html.slice(0, offset).split('\n').length,
        rule: name ? `<form name="${name}">` : '<form>',
      })
    }
  }
  return [...problemsByName.values()]
}

/** A form's name, by which Netlify files its submissions, and where its tag starts in the page. */
interface Form {
  name: string
  offset: number
}

function parseForms(html: string): Form[] {
  if (!MAY_HAVE_FORM.test(html)) return []
  const forms: Form[] = []
  const parser: Parser = new Parser({
    onopentag(tag, attributes): void {
      if (tag === 'form' && ('netlify' in attributes || 'data-netlify' in attributes))
        forms.push({ name: attributes.name ?? '', offset: parser.startIndex })
    },
  })
  parser.end(html)
  return forms
}
