// This folder runs Apache's config: `.htaccess` files, and server configs with `<VirtualHost>`.
// It is split as Apache is. Read request/pass.ts next, which takes one request through the phases.
//
//   syntax/       splits a file into directives, and a directive into words
//   config/       loads the directives into sections, such as a folder's file or a `<Files>` block
//   request/      the state of a request, its phases, and its response
//   modules/      a file or folder for each Apache module, with its directives and its phase
//   expressions/  server variables, and the language of `<If>` and `expr=`
import { checkOptions, type Expectation, isObject } from '../../config/checks.ts'
import { checkValue } from '../../config/expectations.ts'
import type { Middleware } from '../../router/types.ts'
import { aRuleFile, type RuleFile } from '../reading/rule-file.ts'
import { webServerStep } from '../web-server/index.ts'
import { WEB_SERVER_EXPECTATIONS, type WebServerOptions } from '../web-server/options.ts'
import { loadSite } from './config/site.ts'
import { serverFor } from './request/index.ts'

export type { InvalidDirective } from '../web-server/options.ts'

/** One `.htaccess` file for the root folder, or several by folder, such as `'/'` and `'/blog/'`. */
export type HtaccessFiles = RuleFile | Readonly<Record<string, RuleFile>>

/** The options of `htaccess`. */
export interface HtaccessOptions<Env = unknown> extends WebServerOptions<Env> {}

/** The options of `apacheConfig`. */
export interface ApacheConfigOptions<Env = unknown> extends WebServerOptions<Env> {
  /** The `.htaccess` files under `root`. They apply wherever `AllowOverride` is not `None`. */
  htaccess?: HtaccessFiles
}

const isRuleFile = (value: unknown): value is RuleFile => Boolean(aRuleFile[0](value))

const someHtaccessFiles: Expectation = [
  (value) =>
    isRuleFile(value) ||
    (isObject(value) &&
      Object.prototype.toString.call(value) === '[object Object]' &&
      Object.values(value).every(isRuleFile)),
  `the file's contents, or an object of contents by folder, such as { '/': text, '/blog/': text }`,
]

const byFolder = (files: HtaccessFiles): Readonly<Record<string, RuleFile>> =>
  isRuleFile(files) ? { '/': files } : files

/**
 * Creates a step that runs `.htaccess` files as Apache 2.4 does. A directive that cannot be honoured
 * throws a TypeError with its file and line.
 *
 * @example
 * ```ts
 * app.pre(htaccess({ '/': rootFile, '/blog/': blogFile }))
 * app.notFound(serveFiles(files, { html: 'none', notFound: 'none' }))
 * ```
 */
export function htaccess<Env = unknown>(
  file: HtaccessFiles,
  options: HtaccessOptions<Env> = {},
): Middleware<Env> {
  checkValue('htaccess file', file, someHtaccessFiles)
  checkOptions('htaccess', options, WEB_SERVER_EXPECTATIONS)
  const settings = options as WebServerOptions
  const site = loadSite('htaccess', undefined, byFolder(file), settings)
  return webServerStep('htaccess', serverFor(site), settings)
}

/**
 * Creates a step that runs an Apache server config: `<VirtualHost>` blocks, what stands inside one,
 * or a whole `httpd.conf`.
 *
 * @example
 * ```ts
 * app.pre(apacheConfig(text, { upstreams: { 'localhost:3000': 'https://api.example.com' } }))
 * app.notFound(serveFiles(files, { html: 'none', notFound: 'none' }))
 * ```
 */
export function apacheConfig<Env = unknown>(
  file: RuleFile,
  options: ApacheConfigOptions<Env> = {},
): Middleware<Env> {
  checkValue('apacheConfig file', file, aRuleFile)
  checkOptions('apacheConfig', options, { ...WEB_SERVER_EXPECTATIONS, htaccess: someHtaccessFiles })
  const settings = options as WebServerOptions
  const site = loadSite('apacheConfig', file, byFolder(options.htaccess ?? {}), settings)
  return webServerStep('apacheConfig', serverFor(site), settings)
}
