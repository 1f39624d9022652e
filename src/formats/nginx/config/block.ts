// What a loaded config consists of: servers, which hold blocks, which have settings.

import type { Task } from '../../../http/task.ts'
import type { Upstream } from '../../upstreams/index.ts'
import type { Reach } from '../../web-server/reach.ts'
import type { Locations } from '../locations/table.ts'
import type { PatternList } from '../patterns.ts'
import type { Directive } from '../syntax/parse.ts'
import type { Template, VariableScope } from '../variables/template.ts'
import type { Settings } from './settings.ts'

/** An `http`, `server`, `location`, `if` or `limit_except` block. Only its settings are inherited. */
export interface Block {
  kind: 'http' | 'server' | 'location' | 'if' | 'limit_except'
  directive: Directive
  parent: Block | undefined
  settings: Settings
  /** Its `rewrite`, `return`, `set`, `break` and `if` directives, in order. */
  script: Instruction[]
  /** For a location: its modifier, such as `=` or `@`, and the path or pattern after that. */
  match?: { modifier: '' | '=' | '^~' | '~' | '~*' | '@'; text: string }
  locations?: Locations<Block>
  tryFiles?: TryFiles
  proxyPass?: ProxyPass
  /** The block that takes this one's place for every method that is not listed. */
  limitExcept?: { methods: string[]; block: Block }
  /** For a server: what its `listen` directives say. */
  listens?: Listen[]
  /** For a server: the words of its `server_name` directives. */
  names?: string[]
}

export interface Listen {
  /** A placeholder without a value, such as `${PORT}`, stands for a port of its own. */
  port: number | string
  isTls: boolean
  isDefault: boolean
  /** Who can connect: the server's own machine, a private network, or anyone. */
  reach: Reach
}

/** Undefined goes on with the next instruction, and 'stop' ends the script. Anything else ends the pass. */
export type ScriptResult = Response | number | 'stop' | undefined

/** One step of a script. */
export interface Instruction {
  directive: Directive
  /** An `if` returns a task, because it may have to look for a file. */
  run(scope: VariableScope): ScriptResult | Task<ScriptResult>
  /** It gives every request that reaches it a redirect or an error. */
  turnsAwayAll?: boolean
  /** For `return`. */
  returns?: { status: number; text: Template }
  /** For `rewrite`. Adjacent rewrites form one instruction, so that they share an index. */
  rewrites?: PatternList<Rewrite>
  /** For `if`. */
  block?: Block
}

export interface Rewrite {
  directive: Directive
  flag: 'last' | 'break' | 'redirect' | 'permanent' | undefined
  /** The new path. For a redirect it is the whole target. */
  path: Template
  /** What follows the target's `?`, if it has one. */
  query: Template | undefined
  /** The request's query is appended, unless the target ends in `?`. */
  keepsQuery: boolean
}

export interface TryFiles {
  directive: Directive
  candidates: { name: Template; wants: 'file' | 'folder' }[]
  fallback: Template | number
}

export interface ProxyPass {
  directive: Directive
  /** Undefined if the directive has variables. */
  fixed: Destination | undefined
  /** The path of the location, which a URI in a fixed `proxy_pass` replaces. */
  prefix: string
  /** Resolves an address that has no text from a request, such as `http://api:3000`. */
  resolve(address: string): Upstream
  destinationFor(scope: VariableScope): Destination
}

export interface Destination {
  upstream: Upstream
  /** What follows the host. It may be empty. */
  uri: string
}

/**
 * Creates a block inside another. Its settings have the outer ones as their prototype, so it also
 * inherits a directive that is written further down in the outer block.
 */
export const createBlock = (kind: Block['kind'], directive: Directive, parent: Block): Block => ({
  kind,
  directive,
  parent,
  settings: Object.create(parent.settings),
  script: [],
})

type ListName = {
  [Name in keyof Settings]-?: NonNullable<Settings[Name]> extends unknown[] ? Name : never
}[keyof Settings]

/** Returns a block's own list, to add to. As in nginx, having one discards the inherited list. */
export function ownList<Name extends ListName>(
  { settings }: Block,
  name: Name,
): NonNullable<Settings[Name]> {
  if (!Object.hasOwn(settings, name)) Object.assign(settings, { [name]: [] })
  return settings[name] as NonNullable<Settings[Name]>
}
