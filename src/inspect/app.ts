import type { Link, Table } from '../router/table.ts'
import type { Answer } from '../router/types.ts'
import { invalid } from '../tree/invalid.ts'

/** Any Router, whatever its state. */
export interface App<Env = never> {
  readonly fetch: (request: Request, env?: Env) => Answer
  listRoutes(): unknown
}

export const tableIn = (app: App): Table =>
  (app as { table?: Table } | undefined)?.table ??
  invalid('app', typeof app, 'pass a preroute Router')

export const nameOf = (link: Link, index: number): string => link.name || `anonymous #${index + 1}`
