// Reads the renames in git's history, as evidence for suggestions. A site need not be in git.
import type { Rename } from '../suggest/matching/renames.ts'
import { GitError, readGitFields, tryGit } from './git.ts'

/** Finding renames compares contents, which can take minutes in a long history. */
const TIME_LIMIT_SECONDS = 20

const RENAMES = ['--find-renames', '--diff-filter=R', '--name-status', '--relative', '-z']

/** Returns the renames below a folder, the newest first. Staged ones count too. */
export async function readRenames(
  folder: string,
  onNote: (note: string) => void,
): Promise<Rename[]> {
  if (!(await tryGit(folder, ['rev-parse', '--verify', '--quiet', 'HEAD']))) return []
  const renames: Rename[] = []
  const signal = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000)
  try {
    for (const command of [['diff'], ['log', '--format=']]) {
      // Each rename has three fields: `R` with the similarity in percent, and the two paths.
      const fields: string[] = []
      const args = [...command, ...RENAMES, 'HEAD', '--', '.']
      for await (const field of readGitFields(folder, args, signal)) {
        if (fields.push(field) < 3) continue
        const [status, from, to] = fields.splice(0) as [string, string, string]
        renames.push({ from, to, isExact: status.trim() === 'R100' })
      }
    }
  } catch (error) {
    if (!(error instanceof GitError)) throw error
    const cause = signal.aborted ? `it took over ${TIME_LIMIT_SECONDS} seconds` : error.message
    onNote(`Suggestions use only some of git's renames: ${cause}`)
  }
  return renames
}
