// `preroute/nginx`: runs an nginx config as a step.
//
// At start-up, syntax/ parses the text, and config/ loads the directives into blocks. For a request,
// servers/ chooses the server, and phases.ts takes the request through it: read that file next.
// scope.ts defines the request's state, and variables/ and patterns.ts serve all phases. check/ lists
// the config's rules and mistakes for `check`, and outline.ts describes a config to the command.
import { checkOptions } from '../../config/checks.ts'
import { aPositiveInteger, checkValue } from '../../config/expectations.ts'
import type { Middleware } from '../../router/types.ts'
import { textToBytes } from '../../url/bytes.ts'
import { comparableName } from '../../url/host.ts'
import { mergeSlashes } from '../../url/path.ts'
import { aRuleFile, type RuleFile } from '../reading/rule-file.ts'
import { type WebServer, webServerStep } from '../web-server/index.ts'
import { WEB_SERVER_EXPECTATIONS, type WebServerOptions } from '../web-server/options.ts'
import { listRules } from './check/rules.ts'
import { loadConfig } from './config/load.ts'
import { isSameSite, siteRootOf } from './content/disk-paths.ts'
import { keepCaptures } from './patterns.ts'
import { nameOf, respond } from './phases.ts'
import { createScope } from './scope.ts'
import { Servers } from './servers/choose.ts'
import { readConfig } from './syntax/includes.ts'

export type { InvalidDirective } from '../web-server/options.ts'

/** The options of `nginxConfig`. */
export interface NginxOptions<Env = unknown> extends WebServerOptions<Env> {
  /**
   * Uses only the servers that `listen` on this port, for both http and https. Default: the servers
   * on port 443 for https and on port 80 for http, or else those on the first port of that kind.
   */
  port?: number
}

/**
 * Creates a step that runs an nginx config: a whole `nginx.conf`, `server` blocks, or what stands
 * inside one. It throws a TypeError for a directive that it cannot honour.
 *
 * @example
 * ```ts
 * app.pre(nginxConfig('location / { try_files $uri $uri/ /index.html; }'))
 * app.notFound(serveFiles(files, { html: 'none', notFound: 'none' }))
 * ```
 */
export function nginxConfig<Env = unknown>(
  file: RuleFile,
  options: NginxOptions<Env> = {},
): Middleware<Env> {
  checkValue('nginxConfig file', file, aRuleFile)
  checkOptions('nginxConfig', options, { ...WEB_SERVER_EXPECTATIONS, port: aPositiveInteger })
  const settings = options as NginxOptions
  const loader = loadConfig(readConfig(file, settings), settings)
  const servers = new Servers(loader.servers, settings.port, settings.engine)
  const siteRoot = settings.root
    ? mergeSlashes(textToBytes(settings.root)).replace(/\/$/, '')
    : siteRootOf(servers.main)

  const withRoutes = new Set(loader.servers.filter((server) => isSameSite(server, servers.main)))

  const webServer: WebServer = {
    respond(base, next) {
      const { server, reason, pattern } = servers.choose(base.c.scheme, comparableName(base.c.host))
      const scope = createScope(base, { server, siteRoot, hasRoutes: withRoutes.has(server) })
      if (pattern) keepCaptures(scope, pattern.regex, pattern.match)
      const describeChoice = (): string => `${nameOf(server)} is chosen, because ${reason}`
      return respond(scope, next, loader.servers.length > 1 ? describeChoice : undefined)
    },
    listRules: () => listRules(loader, servers, siteRoot),
  }
  return webServerStep('nginxConfig', webServer, settings)
}
