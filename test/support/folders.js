import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Writes `{ '/a/b.txt': content }` into a folder, and returns the folder. */
export function fill(folder, contents) {
  mkdirSync(folder, { recursive: true })
  for (const [path, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content)
  }
  return folder
}
