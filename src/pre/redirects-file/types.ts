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

/** Canonical path text, or a placeholder. The one named `splat` may be empty and cross slashes. */
export type Piece = string | { name: string }

export const SPLAT = 'splat'

export const isSplat = (piece: Piece | undefined): boolean =>
  typeof piece === 'object' && piece.name === SPLAT

export interface Source {
  /** Given by an absolute source. */
  origin: { scheme: string; host: string } | undefined
  /** The path's shapes, in the order to try them. Netlify's splat makes more than one. */
  shapes: Piece[][]
  /** Netlify's `key=value` and `key=:name`. */
  query: { key: string; value: Piece }[]
}

export interface Target {
  origin: string
  path: Piece[]
  query: Piece[] | undefined
  fragment: Piece[] | undefined
}

export interface FileRule extends Source {
  /** The number of its line. */
  order: number
  text: string
  target: Target
  status: number
  /** Whether it also fires where a route fits. */
  forced: boolean
}

export interface RedirectsFileFacts {
  kind: 'redirectsFile'
  rules: FileRule[]
}

export const labelOf = ({ order, text }: FileRule): string =>
  `line ${order}: ${text.replace(/\s+/g, ' ')}`

export const YIELDS = ' (yields to a route)'

/** On Netlify, the star in `/*.txt` is no splat. */
export const hasLiteralStar = (pieces: Piece[]): boolean =>
  pieces.some((piece) => typeof piece === 'string' && piece.includes('*'))

export const hasFragment = ({ text }: FileRule): boolean => /^\S*#/.test(text)
