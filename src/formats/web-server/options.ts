// The options that `htaccess`, `apacheConfig` and `nginxConfig` have in common.
import { type Expectation, isObject } from '../../config/checks.ts'
import { aDuration, aFunction, anObject } from '../../config/expectations.ts'
import { aFileSource } from '../../files/find.ts'
import type { Files } from '../../files/types.ts'
import { anEngine, type RegexEngine } from '../../rules/regex/compile.ts'
import { SKIP_EXPECTATIONS, type SkipOptions } from '../../steps/skip.ts'
import type { InvalidRule } from '../reading/invalid-rule.ts'
import { aRuleFile, type RuleFile } from '../reading/rule-file.ts'
import type { Upstreams } from '../upstreams/index.ts'

/** A directive that could not be loaded. */
export interface InvalidDirective extends InvalidRule {
  /**
   * The directive controls access, or may hide one that does. It is then not skipped: every request
   * that it might cover gets 403.
   */
  deniesAccess?: true
}

/** Options for an Apache or nginx config. */
export interface WebServerOptions<Env = unknown> extends SkipOptions<Env> {
  /**
   * The files of the document root, in which the config looks for index files, error pages and the
   * like. Default: the files of the app's `serveFiles`.
   */
  files?: Files<Env>
  /**
   * The disk path that `files` stands for, such as `/var/www/html`. Default: the config's own
   * document root.
   */
  root?: string
  /** The contents of included files and password files, by the name that the config gives them. */
  includes?: Record<string, RuleFile>
  /** The values of the config's `${NAME}` placeholders. */
  env?: Record<string, string | undefined>
  /**
   * Where to send the requests for a Docker name, an `upstream` block, a socket or `'php'`. Each
   * value is an origin or a handler. Without an entry, such requests get 502.
   */
  upstreams?: Upstreams<Env>
  /**
   * How many milliseconds an upstream has to start its response, unless the config sets a timeout.
   * After that the client gets a 504. Default: 60 seconds, as on the server itself.
   */
  proxyTimeout?: number
  /** An engine to use for the config's regular expressions, such as `RE2JS`. Default: our own. */
  engine?: RegexEngine
  /**
   * Called for each directive that cannot be loaded. The directive is then skipped, unless it has
   * `deniesAccess`. Default: the first such directive throws a TypeError.
   */
  onInvalid?(directive: InvalidDirective): void
}

const recordOf = (accepts: Expectation[0], description: string): Expectation => [
  (value) => isObject(value) && Object.values(value).every(accepts),
  description,
]

/** The checks of those options, for `checkOptions`. */
export const WEB_SERVER_EXPECTATIONS: Record<keyof WebServerOptions, Expectation> = {
  files: aFileSource,
  root: [
    (value) => typeof value === 'string' && value.startsWith('/'),
    'an absolute path, such as "/var/www/html"',
  ],
  includes: recordOf(aRuleFile[0], "an object with each file's contents, as a string or as bytes"),
  env: recordOf(
    (value) => value === undefined || typeof value === 'string',
    'an object of strings, such as { PORT: "8080" }',
  ),
  upstreams: anObject,
  proxyTimeout: aDuration,
  engine: anEngine,
  onInvalid: aFunction,
  ...SKIP_EXPECTATIONS,
}
