// Which folder a site publishes.
import { join, resolve } from 'node:path'
import { folderFiles } from '../../files/folder.ts'
import { mistake } from '../mistake.ts'
import { isFile, isFolder, shown } from '../paths.ts'

const BUILT = ['dist', 'build', 'out', '_site', '.output/public', '.vercel/output/static']
// Generators write to these too, but others copy from them.
const BUILT_OR_COPIED = ['public', 'site', 'www', 'htdocs']

export function givenFolder(files: string): string {
  if (!isFolder(files)) mistake(`--files ${files}: there is no such folder. Build the site first`)
  return resolve(files)
}

function hasPage(folder: string): boolean {
  if (!isFolder(folder)) return false
  for (const path of folderFiles(folder).list?.() ?? []) if (path.endsWith('.html')) return true
  return false
}

/** For a site whose config names none. */
export function usualFolder(root: string): string | undefined {
  const isBuilt = isFile(join(root, 'package.json'))
  const found = [...BUILT, ...BUILT_OR_COPIED].map((name) => join(root, name)).filter(hasPage)
  // Beside a package.json, an index.html is a bundler's source.
  if (!isBuilt && isFile(join(root, 'index.html'))) found.push(root)
  const withHome = found.filter((folder) => isFile(join(folder, 'index.html')))
  const likely = withHome.length > 0 || isBuilt ? withHome : found
  if (likely.length > 1) {
    const names = likely.map((it) => shown(it))
    mistake(
      `${names.join(' or ')} may be the published folder. Add ${names.map((it) => `--files ${it}`).join(' or ')}`,
    )
  }
  return likely[0]
}
