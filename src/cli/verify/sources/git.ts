// Runs git, only to read. No shell is involved, and nothing is fetched.
import { spawn } from 'node:child_process'
import process from 'node:process'

/** Git ended with an error, or could not be started. The message is git's own. */
export class GitError extends Error {}

/** These keep a user's configuration from changing the output, or from running other programs. */
const SETTINGS = ['log.showSignature=false', 'log.follow=false', 'core.fsmonitor=false']

/**
 * Runs git in a folder, and yields the fields of its output, which `-z` ends with a zero byte.
 * Without `-z`, git would quote names that are not ASCII.
 */
export async function* readGitFields(
  folder: string,
  args: string[],
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const child = spawn('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
    cwd: folder,
    // A partial clone would otherwise download what it lacks.
    env: { ...process.env, GIT_NO_LAZY_FETCH: '1', GIT_TERMINAL_PROMPT: '0' },
    stdio: ['ignore', 'pipe', 'pipe'],
    signal,
  })
  let complaint = ''
  child.stderr.setEncoding('utf8').on('data', (text) => {
    complaint ||= text.split('\n', 1)[0]
  })
  const failure = new Promise<string | undefined>((resolve) => {
    child.on('error', (error) =>
      resolve(Object(error).code === 'ENOENT' ? 'git is not installed' : error.message),
    )
    child.on('close', (status) => resolve(status === 0 ? undefined : complaint))
  })
  let rest = ''
  for await (const text of child.stdout.setEncoding('utf8')) {
    const fields = (rest + text).split('\0')
    rest = fields.pop() as string
    yield* fields
  }
  const message = await failure
  if (message !== undefined) throw new GitError(message.replace(/^fatal: /, ''))
  if (rest) yield rest
}

/** Runs git for a short answer. */
export async function askGit(folder: string, args: string[]): Promise<string> {
  let answer = ''
  for await (const field of readGitFields(folder, args)) answer += field
  return answer.trim()
}

/** Runs git for a short answer, and returns undefined if git fails. */
export const tryGit = (folder: string, args: string[]): Promise<string | undefined> =>
  askGit(folder, args).catch(() => undefined)
