import type { FileServer } from '../files/plan.ts'

/** What the handler of a chain serves, if it is `serveFiles`. */
export const fileServerOf = (chain: FileServer[]): FileServer['serves'] => chain.at(-1)?.serves
