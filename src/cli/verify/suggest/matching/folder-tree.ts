// The site's folders as a tree of names. It also tells which folders are copies of each other, as
// versions and translations are. A copy is not where a page went: if `/docs/faq` is lost while
// `/v1/faq` exists, the page was deleted or renamed within `/docs`.

/** The pages and folders that are directly inside a folder, by their names. */
export type Folder = Map<string, Folder>

/** Two folders are compared by at most this many of their names. */
const MAX_COMPARED_NAMES = 20

export class FolderTree {
  readonly #root: Folder = new Map()

  add(segments: string[]): void {
    let folder = this.#root
    for (const name of segments) {
      if (!folder.has(name)) folder.set(name, new Map())
      folder = folder.get(name) as Folder
    }
  }

  /** Returns the folders that exist on the way to a path, starting with the root. */
  walk(segments: string[]): Folder[] {
    const folders = [this.#root]
    for (const name of segments) {
      const folder = folders.at(-1)?.get(name)
      if (!folder) break
      folders.push(folder)
    }
    return folders
  }

  find(segments: string[]): Folder | undefined {
    return this.walk(segments)[segments.length]
  }

  /** Returns a test of whether a page is in a copy of a folder that the lost path is in. */
  createCopyTest(lost: string[]): (page: string[]) => boolean {
    const folders = this.walk(lost)
    const answers = new Map<Folder, boolean>()
    return (page) => {
      let depth = 0
      while (depth < folders.length - 1 && lost[depth] === page[depth]) depth++
      // The two paths part in `fork`. Its subfolder may copy `fork` itself, as `/fr` copies `/`.
      const [fork, lostBranch] = [folders[depth], folders[depth + 1]]
      const pageBranch = fork?.get(page[depth] ?? '')
      if (!pageBranch || pageBranch.size === 0) return false
      if (!answers.has(pageBranch)) {
        answers.set(pageBranch, areCopies(pageBranch, lostBranch) || areCopies(pageBranch, fork))
      }
      return answers.get(pageBranch) as boolean
    }
  }
}

/** Whether the larger folder has several names of the smaller one, and most of them. */
function areCopies(a: Folder, b: Folder | undefined): boolean {
  if (!b) return false
  const [smaller, larger] = a.size < b.size ? [a, b] : [b, a]
  let [count, sharedCount] = [0, 0]
  for (const name of smaller.keys()) {
    // Hugo puts an `index.xml` into every section, so such a file is no sign of a copy.
    if (name.startsWith('index.')) continue
    if (larger.has(name)) sharedCount++
    if (++count === MAX_COMPARED_NAMES) break
  }
  return sharedCount > 1 && sharedCount > count / 2
}
