// This folder holds what the Apache and nginx formats share beyond the engine's rules/passes/.
// This file turns a config into a step. options.ts has the loaders' common options, site-files.ts
// says what exists at a path, and hand-over.ts passes a request on to the app.
import { findFileServer } from '../../files/app-files.ts'
import type { Files } from '../../files/types.ts'
import { runTask, type Task } from '../../http/task.ts'
import type { LayerContext } from '../../router/layer.ts'
import type { Middleware, Next } from '../../router/types.ts'
import type { Rule } from '../../rules/rule.ts'
import { NO_CAPTURES } from '../../rules/scope.ts'
import { defineStep } from '../../steps/define-step.ts'
import { decodeToBytes } from '../../url/bytes.ts'
import type { WebServerOptions } from './options.ts'
import type { ServerScope } from './site-files.ts'

/** A loaded config. */
export interface WebServer {
  /** Responds to one request, usually through `runPasses`. */
  respond(scope: ServerScope, next: Next): Task<Response>
  /** Returns every rule, for `check` and the inspector. It is not called for a client's request. */
  listRules(): Rule[]
}

/** Creates the step that runs a config. `name` is the name of the public loader. */
export function webServerStep<Env>(
  name: string,
  server: WebServer,
  options: WebServerOptions,
): Middleware<Env> {
  let rules: Rule[] | undefined
  const metadata = {
    get rules(): Rule[] {
      rules ??= server.listRules()
      return rules
    },
  }
  return defineStep({ name, metadata, options }, (c, next) =>
    runTask(server.respond(createScope(c, options.files ?? servedFilesOf(c)), next)),
  )
}

function createScope(c: LayerContext, files: Files | undefined): ServerScope {
  const uri = decodeToBytes(c.path)
  return {
    c,
    path: uri,
    captures: NO_CAPTURES,
    finishers: undefined,
    uri,
    query: c.search ? c.search.slice(1) : undefined,
    restarts: 0,
    lastFired: -1,
    variables: undefined,
    varyNames: undefined,
    files,
    entries: undefined,
  }
}

/** Returns the files of the app's `serveFiles` handler, which are the default for `files`. */
const servedFilesOf = (c: LayerContext): Files | undefined => findFileServer(c)?.serves?.files
