// The data that describes a site to the commands. A `Layout` says where the site's parts are on
// disk, and a `Site` is the result of loading them.
import type { ServeFilesOptions } from '../../files/serve.ts'
import type { UpstreamBlocks, Upstreams } from '../../formats/upstreams/index.ts'
import type { SharedCause } from '../../inspect/check/finding.ts'
import type { Router } from '../../router/router.ts'
import type { Middleware } from '../../router/types.ts'
import type { RuleOrigin } from '../../rules/rule.ts'
import type { CaddySite, SiteHosts } from '../../site/caddy.ts'
import type { Format, InvalidRuleReport, RuleSet } from '../../site/rules.ts'
import type { Settings } from './config/settings.ts'

export const PLATFORMS = ['netlify', 'cloudflare', 'vercel', 'caddy', 'apache', 'nginx'] as const

/** The platform that a site's rules were written for. */
export type Platform = (typeof PLATFORMS)[number]

/** A rule file, or one sheet of a workbook. */
export interface RuleSource {
  /** The format that the loader reads. A sheet counts as `csv`, and a Caddyfile as `caddy`. */
  format: Format
  path: string
  /** The name of the sheet, if the file is a workbook. */
  sheet?: string
  /** The text for the loader, if the file is not itself in the loader's format. */
  convertedText?: string
  /** The other files that `convertedText` was made from. They need not exist. */
  imports?: string[]
  /** Set if this is a Vercel config that has `bulkRedirectsPath`. */
  bulk?: BulkRedirects
  /** Set for Apache and nginx. `path` is then the server's config, or else the first `.htaccess`. */
  server?: ServerFiles
}

/** What was gathered for an Apache or nginx config. */
export interface ServerFiles {
  /** The loader's options that come from files. */
  options: RuleSet['options']
  /** The path of each `.htaccess` and included file, by the name under which the loader reports it. */
  paths: Map<string, string>
  passwordFiles: string[]
  notes: string[]
  upstreamBlocks?: UpstreamBlocks
  /** The host to assume for a URL that is given as a bare path. */
  host: string | undefined
  assumption?: SiteHosts
}

/** What was found at a `bulkRedirectsPath`. */
export interface BulkRedirects {
  /** The files, by their paths relative to the config. */
  files: Map<string, RuleSource>
  /** The file or the folders that were looked at. A change there may alter `files`. */
  searched: string[]
  /** Why there are no files, in the form "what is wrong: what to do". */
  problem?: string
}

/** Where the parts of a site are, before any of them is loaded. All paths are absolute. */
export interface Layout {
  /** The site's folder, or the folder of the single rule file. */
  root: string
  /** The folder of the site's sources. It is `root`, unless `netlify.toml` sets another `base`. */
  base: string
  settings: Settings
  /** PATH names one rule file, so the rest of its folder is not part of the site. */
  isSingleFile?: boolean
  /** Undefined if nothing points to a platform, as for a site whose only rules are CSV lists. */
  platform: Platform | undefined
  /** The rule files, with the lists of redirects first. */
  sources: RuleSource[]
  /** Files and sheets that may hold redirects, but could not be read as a list. */
  unreadLists: RuleSource[]
  /** The files that hold rules and so are not published, whether or not the rules are loaded. */
  ruleFiles: string[]
  /** The published folder, if the site has one and it exists. */
  published: string | undefined
  /** The published folder, if the settings or a config name it but it does not exist yet. */
  unbuilt?: string | undefined
  /** The folders in which the platform looks for functions. They need not exist. */
  codeFolders: string[]
  /** The options that make `serveFiles` find files as the platform does. */
  serving: ServeFilesOptions
  /**
   * Names server code that the command cannot run, such as `netlify/functions`. That code may
   * respond at a path that has no file, so a missing file does not prove that a URL is dead.
   */
  serverCode: string | undefined
  /** The paths that `serve` watches. Editing, adding or removing one may change the layout. */
  watched: string[]
  /** Lines for the user about choices that detection made, such as a file that it left out. */
  notes: string[]
}

/** Why a file or folder is not published. `build` prints these texts as headings. */
export type LeftOutReason =
  | 'rule files and configs'
  | 'hidden files'
  | 'installed packages'
  | 'server-side sources'
  | "the project's own files"
  | 'excluded files'
  | 'names that no URL can have'
  | 'links to what is not published'

/** The contents of the published folder. Paths start at that folder, as in `/img/a.png`. */
export interface Listing {
  /** The files that are published. */
  paths: string[]
  /** A folder that is left out as a whole has a single entry, which ends with a slash. */
  leftOut: Map<string, LeftOutReason>
}

/** Decides which files of the published folder belong to the site. Paths are as in `Listing`. */
export interface Publishing {
  /** The absolute path of the published folder. */
  folder: string
  /** Whether the published folder holds the project's sources, and is not a build's output. */
  isProject: boolean
  /** Returns why a file is left out, or undefined if it is published. */
  reasonForFile(path: string): LeftOutReason | undefined
  /** Returns why a whole folder is left out, or undefined if something in it may be published. */
  reasonForFolder(path: string): LeftOutReason | undefined
  /** Walks the folder on disk. The result is not cached. */
  listing(): Listing
}

/** The file and line that a finding points to. */
export interface FileLocation {
  /** The path as it is shown to the user, usually relative to the working directory. */
  file: string
  /** The name of the sheet, if the file is a workbook. `line` is then the number of a row. */
  sheet?: string | undefined
  line: number | undefined
}

/** A finding of `check`, or an error or a warning of `build`. */
export interface Problem extends FileLocation {
  kind: string
  message: string
  /** How to fix the problem. `--json` prints it under this name. */
  mend: string
  /** The rule's text as it is written in its file, if the problem is about a rule. */
  rule: string | undefined
  /** The label by which `message` and `mend` refer to the rule, after the name of its step. */
  name?: string
  /** The message under which the problem is accepted, if the user is shown other words. */
  storedMessage?: string
  /** Set if problems with other messages may have the same cause. */
  cause?: SharedCause | undefined
}

/** Maps each route pattern, such as `/api/server`, to the absolute path of its function. */
export type FunctionRoutes = Map<string, string>

/** What `check`, `explain`, `verify` and `serve` work on. */
export interface Site {
  /** Use only `fetch` and `table`. For a standalone app, the other members are missing. */
  app: Router
  /** The site's folder, or the folder of the single rule file or module. */
  root: string
  /** Undefined for a standalone app, which loads its own rules and files. */
  layout: Layout | undefined
  /** The host to assume for a URL that is given as a bare path. Only a server's config names one. */
  host?: string | undefined
  /** The routes that stand in for the platform's functions, while the site is on its platform. */
  functions?: FunctionRoutes | undefined
  /** Lines that tell the user which rule files, folder and app were found. */
  summary: string[]
  /** A finding for each rule that did not load. */
  invalidRules: Problem[]
  /** The paths that `serve` watches: those of the layout, and the app's source files. */
  watched: string[]
  /** Finds the file and line of a rule. Without an origin, it returns the site's main file. */
  locate(origin?: RuleOrigin): FileLocation
}

/** The input for one call of a loader, together with the files that it was read from. */
export interface SourcedRuleSet extends RuleSet {
  source: RuleSource
  /**
   * Returns the rule file that the `file` of a rule's origin refers to. It differs from `source`
   * for the `_redirects` and `_headers` beside `netlify.toml`, and for Vercel's bulk redirects.
   */
  sourceOf(file: string | undefined): RuleSource
}

/** A rule that did not load. */
export interface InvalidSiteRule {
  /** The rule's text, its position and the cause, as the loader reported them. */
  report: InvalidRuleReport
  source: RuleSource
  /** The finding that the user sees. */
  problem: Problem
}

/** The result of one call of a loader. */
export interface LoadedRules {
  set: SourcedRuleSet
  step: Middleware
  invalid: InvalidSiteRule[]
  /** Everything that the loader reported and left out, which is a little more than `invalid`. */
  skipped: InvalidRuleReport[]
}

/**
 * How the user's app uses the site:
 * - `exported`: its default export is the Router that it passed to `withSite`.
 * - `wrapped`: it calls `withSite`, but its default export is other code.
 * - `without-site`: it never calls `withSite`.
 * - `none`: there is no app.
 */
export type SiteUsage = 'exported' | 'wrapped' | 'without-site' | 'none'

/** A site that was loaded from a folder or a rule file. It keeps the parts that `build` needs. */
export interface LoadedSite extends Site {
  layout: Layout
  parts: {
    rules: LoadedRules[]
    caddy: CaddySite | undefined
    /** The entries from preroute.json and from the app. */
    upstreams: Upstreams<never>
    /** Undefined if there is no published folder. */
    publishing: Publishing | undefined
    appState: SiteUsage
    /** The app's module and the project files that it imports. */
    appInputs: string[]
    /** The size of the bundled app in bytes, without preroute and the site. */
    appSize: number
  }
}
