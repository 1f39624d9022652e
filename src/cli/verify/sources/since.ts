// Finds the old URLs for `--since REV`: those of every file that the published folder had in git, at
// that revision or in a later commit.
import { urlPathOf } from '../../../files/file-paths.ts'
import { fail } from '../../errors.ts'
import { displayPath, isFolder } from '../../paths.ts'
import { isServerScript } from '../../site/publishing/private-names.ts'
import type { LoadedSite } from '../../site/types.ts'
import { formatCount } from '../../terminal.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import { INDEX_FILE, type SitePages } from '../site-pages.ts'
import { askGit, GitError, readGitFields, tryGit } from './git.ts'

const SUBMODULE_MODE = '160000'
const INDEX_SCRIPT = /(?<=\/)(?:index|default)\.\w+$/i
const OTHER_SOURCES = [
  'Take the old URLs from somewhere else:',
  "- Save the live site's sitemap or access log, and run preroute verify FILE. Git's renames of your source files still improve the suggestions",
  '- Or check out the old revision in another folder with git worktree add, build it, and verify its sitemap',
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
  const current = new Set(pages.files)
  const hasCleanUrls = servesCleanUrls(pages.site)
  let unpublishedCount = 0
  for (const [file, mode] of modeByFile) {
    const reason = reasonForFile(file)
    if (mode === SUBMODULE_MODE) {
      onNote(`The files of the submodule ${file} were not checked`)
    } else if (reason === 'server-side sources' && isServerScript(file)) {
      // The source of `/contact.php` is not published, but the old server ran it at that URL.
      const path = urlPathOf(file)
      yield { url: path }
      if (INDEX_SCRIPT.test(path)) yield { url: path.replace(INDEX_SCRIPT, '') }
    } else if (reason) {
      unpublishedCount++
    } else if (mode.startsWith('100') || !isFolder(pages.diskPathOf(file))) {
      const path = urlPathOf(file).replace(INDEX_FILE, '')
      yield { url: path }
      // Visitors knew a removed page under both addresses, and each needs a redirect.
      if (hasCleanUrls && path.endsWith('.html') && !current.has(file)) {
        yield { url: path.slice(0, -'.html'.length) }
      }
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
  const hadFiles = modeByFile.size > 0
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
      `${name} had no files at ${revision}, so only later ones were checked. If the site was in another folder then, give its old sitemap as LIST`,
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

/** Whether the site's platform serves `/a.html` at `/a` too. */
function servesCleanUrls({ layout, parts }: LoadedSite): boolean {
  const { platform, settings, serving } = layout
  if (serving.html === 'none') return false
  if (settings.html) return true
  if (platform === 'vercel')
    return parts.rules.some(({ set }) => /"cleanUrls":\s*true/.test(set.text))
  return platform === 'netlify' || platform === 'cloudflare'
}
