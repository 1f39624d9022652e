// Finds the old URLs for `--since REV`: those of every file that the published folder had in git, at
// that revision or in a later commit.
import { join } from 'node:path'
import { fail } from '../../errors.ts'
import { displayPath, isFolder } from '../../paths.ts'
import { isServerScript, reasonForFileName } from '../../site/publishing/private-names.ts'
import { formatCount } from '../../terminal.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import type { SitePages } from '../site-pages.ts'
import { createFileUrls, urlsOfScript } from './file-urls.ts'
import { findFormerFolders } from './former-folders.ts'
import { askGit, GitError, readGitFields, tryGit } from './git.ts'
import { readRenames } from './git-renames.ts'

const SUBMODULE_MODE = '160000'
const OTHER_SOURCES = [
  'Take the old URLs from somewhere else:',
  "- Save the live site's sitemap or access log, and run preroute verify FILE. Git's renames of your source files still improve the suggestions",
  "- Or check out the old revision in another folder with git worktree add, build it, and give the build's folder as LIST",
  "- Or run preroute verify --links, which checks the links in today's pages",
].join('\n')

export async function* readFilesSince(
  revision: string,
  pages: SitePages,
  reading: ListReading,
): AsyncGenerator<ListEntry> {
  const { folder, reasonForFile } = pages.publishing
  const onNote = (note: string): void => reading.onNote(note)
  const modeByFile = await listHistory(folder, revision, onNote).catch((error) => {
    if (!(error instanceof GitError)) throw error
    return fail(`--since cannot read the history of ${displayPath(folder)}: ${error.message}`)
  })
  onNote(
    `Git has had ${formatCount(modeByFile.size, 'file')} in ${displayPath(folder)} since ${revision}`,
  )
  const urlsOfFile = createFileUrls(pages)
  let unpublishedCount = 0
  for (const [file, mode] of modeByFile) {
    const reason = reasonForFile(file)
    if (mode === SUBMODULE_MODE) {
      onNote(`The files of the submodule ${file} were not checked`)
    } else if (reason === 'server-side sources' && isServerScript(file)) {
      for (const url of urlsOfScript(file)) yield { url }
    } else if (reason) {
      unpublishedCount++
    } else if (mode.startsWith('100') || !isFolder(pages.diskPathOf(file))) {
      for (const url of urlsOfFile(file)) yield { url }
    }
  }
  if (unpublishedCount > 0) {
    onNote(`Not checked: ${formatCount(unpublishedCount, 'file')} that the site does not publish`)
  }
}

/** Returns git's mode for each file that the folder has had. Notes what the history cannot show. */
async function listHistory(
  folder: string,
  revision: string,
  onNote: (note: string) => void,
): Promise<Map<string, string>> {
  const name = displayPath(folder)
  const isShallow = (await askGit(folder, ['rev-parse', '--is-shallow-repository'])) === 'true'
  const commit = await resolveCommit(folder, revision, isShallow)
  const modeByFile = new Map<string, string>()
  await addTree(folder, commit, modeByFile)
  const hadFiles =
    modeByFile.size > 0 || (await addFormerFolders(folder, commit, modeByFile, onNote))
  await addLaterFiles(folder, commit, modeByFile)
  await addTree(folder, 'HEAD', modeByFile)

  // The question is about a new file, because a pattern such as `dist/*` does not match the folder.
  const isIgnored = await tryGit(folder, ['check-ignore', '--no-index', 'new-page.html'])
  if ([...modeByFile.keys()].every((file) => file.startsWith('/.'))) {
    const cause = isIgnored ? `Git ignores ${name}` : `Git has no file of ${name} since ${revision}`
    fail(`${cause}, so --since cannot tell which pages the site had.\n${OTHER_SOURCES}`)
  }
  if (isIgnored) onNote(`Git ignores ${name}, so pages that were never committed were not checked`)
  if (!hadFiles) {
    onNote(
      `${name} had no files at ${revision}, so only later ones were checked. If the site was in another folder then, give a copy of that folder as LIST`,
    )
  }
  // In a shallow clone, the commit at which the history is cut off seems to have no parent.
  if (
    isShallow &&
    (await askGit(folder, ['rev-list', '--max-parents=0', `${commit}..HEAD`, '--']))
  ) {
    onNote(
      `This shallow clone lacks commits since ${revision}, and their files were not checked. Run git fetch --unshallow`,
    )
  }
  return modeByFile
}

/** Returns the commit's hash. From here on, git is never given the user's text. */
async function resolveCommit(
  folder: string,
  revision: string,
  isShallow: boolean,
): Promise<string> {
  const args = ['rev-parse', '--verify', '--quiet', `${revision}^{commit}`]
  const commit = revision.startsWith('-') ? undefined : await tryGit(folder, args)
  if (commit && /^[\da-f]+$/.test(commit)) return commit
  const advice = isShallow
    ? 'This is a shallow clone: run git fetch --unshallow --tags, or set fetch-depth: 0 on GitHub Actions'
    : 'Give a commit, a tag or a branch, such as HEAD~20 or v1.0'
  return fail(`--since ${revision}: git knows no such revision. ${advice}`)
}

async function addTree(folder: string, commit: string, modes: Map<string, string>): Promise<void> {
  // Each field is `MODE TYPE HASH`, a tab and the path.
  for await (const field of readGitFields(folder, ['ls-tree', '-r', '-z', commit])) {
    modes.set(`/${field.slice(field.indexOf('\t') + 1)}`, field.slice(0, 6))
  }
}

/** Adds the files that later commits added, on any merged branch and in the merges themselves. */
async function addLaterFiles(
  folder: string,
  commit: string,
  modes: Map<string, string>,
): Promise<void> {
  const history = ['log', '--format=', '--full-history', '--root', '-m', `${commit}..HEAD`]
  const additions = ['--raw', '--no-renames', '--diff-filter=A', '--relative', '-z', '--', '.']
  // The fields alternate between `:OLD_MODE NEW_MODE …` and a path.
  let mode: string | undefined
  for await (const field of readGitFields(folder, [...history, ...additions])) {
    if (mode) modes.set(`/${field}`, mode)
    mode = mode ? undefined : field.split(' ')[1]
  }
}

/** Adds the files that the folder had under its former names. Returns whether it had any at `commit`. */
async function addFormerFolders(
  folder: string,
  commit: string,
  modes: Map<string, string>,
  onNote: (note: string) => void,
): Promise<boolean> {
  const root = await askGit(folder, ['rev-parse', '--show-toplevel'])
  const prefix = await askGit(folder, ['rev-parse', '--show-prefix'])
  const formerFolders = [...findFormerFolders(prefix, await readRenames(root, onNote))]
  if (formerFolders.length === 0) return false
  const allModes = new Map<string, string>()
  await addTree(root, commit, allModes)
  const firstFiles = [...allModes.keys()]
  await addLaterFiles(root, commit, allModes)
  for (const former of formerFolders) {
    onNote(
      `${displayPath(folder)} was ${displayPath(join(root, former))} before, so the files of that folder were checked too`,
    )
    for (const [file, mode] of allModes) {
      if (!file.startsWith(`/${former}`) || file.startsWith(`/${prefix}`)) continue
      // A site at the repository's root lay among the project's own files.
      const isProjectFile =
        former === '' && !isServerScript(file) && reasonForFileName(file, { isProject: true })
      if (!isProjectFile) modes.set(file.slice(former.length), mode)
    }
    if (firstFiles.some((file) => file.startsWith(`/${former}`))) return true
  }
  return false
}
