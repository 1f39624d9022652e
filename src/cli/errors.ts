// The errors that the command expects. main.ts prints their message and exits with status 2. Any
// other error is a bug in preroute, and is printed with its stack.

/** The command was used wrongly, or an input cannot be read. The user sees only the message. */
export class CommandError extends Error {}

/** Stops the command with a message for the user. */
export function fail(message: string): never {
  throw new CommandError(message)
}

/** A multiple-choice question whose answer is the value of a flag. */
export interface Question {
  flag: 'dialect' | 'files' | 'config'
  text: string
  choices: readonly string[]
}

/**
 * The platform or the published folder could not be detected. On a terminal, `init` catches this
 * error and asks its question. Other commands print the message, which names the flag to pass.
 */
export class DetectionError extends CommandError {
  readonly question: Question

  constructor(message: string, question: Question) {
    super(message)
    this.question = question
  }
}

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

/** Describes any thrown value, in words that can follow "Cannot read FILE: ". */
export function describeError(error: unknown): string {
  const { code = '', message = String(error) } = Object(error)
  return Object.hasOwn(FILE_ERRORS, code) ? (FILE_ERRORS[code] as string) : message
}
