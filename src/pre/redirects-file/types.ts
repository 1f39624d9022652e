export type Dialect = 'cloudflare' | 'netlify'

/** A line that could not be loaded. */
export interface InvalidLine {
  /** Counted from 1. */
  line: number
  text: string
  cause: string
}

/** Thrown while a line is read. Its message is the cause, and says how to mend the line. */
export class LineError extends Error {}

export function refuse(cause: string): never {
  throw new LineError(cause)
}
