// What the parsers of directives share while a config loads, and how such a parser is declared.
import type { RuleOrigin } from '../../../rules/rule.ts'
import type { PasswordFile } from '../../passwords/index.ts'
import type { UpstreamEntries } from '../../upstreams/index.ts'
import type { WebServerOptions } from '../../web-server/options.ts'
import { MAIN_FILE } from '../syntax/includes.ts'
import { type Directive, textOf } from '../syntax/parse.ts'
import type { Variables } from '../variables/index.ts'
import type { Block } from './block.ts'
import type { Settings, Zone } from './settings.ts'

export interface Loader {
  options: WebServerOptions
  variables: Variables
  upstreamEntries: UpstreamEntries
  /** The servers of each `upstream` block. */
  upstreamBlocks: Map<string, string[]>
  zones: Map<string, Zone>
  passwordFiles: Map<string, PasswordFile>
  servers: Block[]
  /** Loads the directives between a block's braces into it, and returns the block. */
  fill(block: Block): Block
  /**
   * Runs `load`, and reports the directive if that rejects it. `close` is then called if the directive
   * may control access. For an entry of a `map`, the map is the `owner`, and is judged in its place.
   */
  attempt(directive: Directive, load: () => void, close?: () => void, owner?: Directive): void
}

/** Says where a directive may stand, and loads it. */
export interface DirectiveType {
  /** The kinds of block that allow it. Default: `http`, `server` and `location`. */
  within?: Block['kind'][]
  /** The fewest and the most arguments. Default: exactly one. */
  args?: [number, number]
  hasBlock?: boolean
  /** Other directives refer to it by name, so it is loaded before the rest of its block. */
  isDeclaration?: boolean
  load(directive: Directive, block: Block, loader: Loader): void
}

/** Directives by name. Each part of the format exports one such table. */
export type DirectiveTypes = Record<string, DirectiveType>

export const ALSO_IN_IF: Block['kind'][] = ['http', 'server', 'location', 'if']
export const ONE_OR_MORE: [number, number] = [1, Infinity]

/** Declares a directive whose one argument becomes a setting. */
export const setting = <Name extends keyof Settings>(
  name: Name,
  parse: (word: string) => Settings[Name],
  within?: Block['kind'][],
): DirectiveType => ({
  within,
  load({ args: [word = ''] }, { settings }) {
    settings[name] = parse(word)
  },
})

export function originOf(directive: Directive): RuleOrigin {
  const { file, line } = directive
  const text = textOf(directive)
  return file
    ? { file, line, place: `${file} line ${line}`, text }
    : { file: MAIN_FILE, line, text }
}
