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

/** The TypeScript blocks of a page, each with the heading above it. */
export function codeBlocks(page) {
  const text = pageText(page)
  return [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(({ 1: code, index }) => ({
    heading: text
      .slice(0, index)
      .match(/(?<=^#+ ).*/gm)
      .at(-1),
    code,
  }))
}
