import type { ServeFilesOptions } from '../../files/serve.ts'
import type { Router } from '../../router/router.ts'
import type { RuleOrigin } from '../../rules/rule.ts'

export const PLATFORMS = ['netlify', 'cloudflare', 'vercel', 'caddy'] as const

export type Platform = (typeof PLATFORMS)[number]

export type Format = '_redirects' | '_headers' | 'netlify.toml' | 'vercel.json' | 'caddy' | 'csv'

export interface RuleSource {
  format: Format
  path: string
}

/** What a folder or a rule file turned out to be. */
export interface Layout {
  root: string
  /** Undefined for lists alone, or no rules at all. */
  platform: Platform | undefined
  sources: RuleSource[]
  published: string | undefined
  serving: ServeFilesOptions
  /** What shows that code of the site's own may answer where no file is. */
  serverCode: string | undefined
  /** The files whose change, coming or going may change all this. */
  watched: string[]
  /** What the user should know of how it was found. */
  notes: string[]
}

export interface Place {
  /** From the working directory. */
  file: string
  line: number | undefined
}

/** A finding of the command. */
export interface Problem extends Place {
  kind: string
  message: string
  mend: string
  /** As it is written. */
  rule: string | undefined
  /** What the message and the mend call the rule, after its step's name. */
  name?: string
}

export interface Site {
  app: Router
  /** The folder of the site, or of the one file. */
  root: string
  /** Undefined for an app's module. */
  layout: Layout | undefined
  /** What was found, in lines for the user. */
  summary: string[]
  /** The rules that did not load. */
  refused: Problem[]
  watched: string[]
  /** The file and the line of a rule, or of the site as a whole. */
  locate(origin?: RuleOrigin): Place
}
