import { readdirSync, readFileSync } from 'node:fs'
import { root } from '../../scripts/tools.js'

export const PAGES = [
  'README.md',
  ...readdirSync(`${root}docs`, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** These are run from top to bottom, by guides.js. */
export const GUIDES = PAGES.filter((page) => page.startsWith('docs/guides/'))

export const pageText = (page) => readFileSync(root + page, 'utf8')

/** The blocks of a page in one language, each with the heading above it. */
export function codeBlocks(page, language = 'ts') {
  const text = pageText(page)
  const block = new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, 'gms')
  return [...text.matchAll(block)].map(({ 1: code, index }) => ({
    heading: text
      .slice(0, index)
      .match(/(?<=^#+ ).*/gm)
      .at(-1),
    code,
  }))
}
