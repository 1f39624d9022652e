// This folder takes a request through a loaded site. This file starts the passes, pass.ts lists the
// phases of one pass, and request.ts defines the state that they share.
import { wait } from '../../../http/task.ts'
import { type Passes, runPasses } from '../../../rules/passes/index.ts'
import type { WebServer } from '../../web-server/index.ts'
import { RuleList } from '../config/rule-list.ts'
import type { Site } from '../config/section.ts'
import { builtInResponse } from './errors.ts'
import { runPass } from './pass.ts'
import { type ApacheRequest, createRequest } from './request.ts'
import { MAX_RESTARTS } from './restart.ts'
import { createServerChoice } from './virtual-hosts.ts'

const PASSES: Passes<ApacheRequest> = {
  run: runPass,
  maxRestarts: MAX_RESTARTS,
  // `startOver` stops a loop before this is needed, so that the last pass's headers apply.
  respondToLoop: (r) => wait(builtInResponse(r, { status: 500 })),
}

export function serverFor(site: Site): WebServer {
  const chooseServer = createServerChoice(site)
  return {
    respond: (scope, next) =>
      runPasses(createRequest(scope, site, chooseServer(scope.c), next), PASSES),
    listRules: () =>
      site.listed.flatMap((entry) => (entry instanceof RuleList ? entry.describe() : entry)),
  }
}
