/** A wrong call or an unreadable input. The user sees the message, and no stack. */
export class Mistake extends Error {}

export function mistake(message: string): never {
  throw new Mistake(message)
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

export function causeOf(error: unknown): string {
  const { code = '', message = String(error) } = Object(error)
  return Object.hasOwn(CAUSES, code) ? (CAUSES[code] as string) : message
}
