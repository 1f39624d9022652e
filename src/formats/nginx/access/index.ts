// This folder decides whether a request may go on. This file has nginx's access phase, in which
// `satisfy` combines the client's address (addresses.ts), a password, and the verdict of a login
// service (auth-request.ts). limits.ts limits the size and the rate of requests, referers.ts has
// `valid_referers`, and spellings.ts keeps another spelling of a route's path from getting past these.
import { type Task, wait } from '../../../http/task.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText, textToBytes } from '../../../url/bytes.ts'
import { basicChallenge, type PasswordFile, parsePasswordFile } from '../../passwords/index.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { decodeDocument } from '../../reading/rule-file.ts'
import { type DirectiveTypes, type Loader, setting } from '../config/loader.ts'
import { type NginxScope, traceDirective } from '../scope.ts'
import { findIncluded } from '../syntax/includes.ts'
import { parseChoice } from '../syntax/values.ts'
import { fill } from '../variables/template.ts'
import { ALSO_IN_LIMIT_EXCEPT, isAddressAllowed } from './addresses.ts'
import { askAuthLocation, type Subrequest } from './auth-request.ts'

/**
 * Returns the status with which the current block refuses the request, if it does. Each check gives 200
 * to allow the request, another status to refuse it, or undefined if it has no say.
 */
export function* checkAccess(scope: NginxScope, send: Subrequest): Task<number | undefined> {
  const { satisfy, addressRules, authBasic, authRequest } = scope.block.settings
  if (!addressRules && !authBasic && !authRequest) return undefined
  let refusal: number | undefined
  for (const check of [checkAddress, checkPassword, askAuthLocation]) {
    const verdict = yield* check(scope, send)
    if (verdict === undefined) continue
    if (verdict === 200 && satisfy === 'any') {
      delete scope.pendingHeaders?.['www-authenticate']
      return undefined
    }
    if (verdict === 200) continue
    if (satisfy === 'all' || verdict === 500) return verdict
    // A 401 wins over a 403, because the client can still do something about it.
    if (refusal !== 401) refusal = verdict
  }
  return refusal
}

function checkAddress(scope: NginxScope): Task<number | undefined> {
  const isAllowed = isAddressAllowed(scope)
  return wait(isAllowed === undefined ? undefined : isAllowed ? 200 : 403)
}

function* checkPassword(scope: NginxScope): Task<number | undefined> {
  const { authBasic, passwordFile } = scope.block.settings
  const realm = authBasic ? fill(authBasic.realm, scope) : 'off'
  if (!authBasic || realm === 'off') return undefined
  traceDirective(scope, authBasic.directive)
  // Without a password file nginx lets everybody in, which cannot be what the config means.
  const user = yield* wait(passwordFile?.authenticate(scope.c.request.headers))
  traceEvent(scope, () =>
    user === undefined ? 'The request has no valid password' : 'The password is right',
  )
  if (user !== undefined) return 200
  const challenge = basicChallenge(bytesToText(realm))
  scope.pendingHeaders = { ...scope.pendingHeaders, 'www-authenticate': challenge }
  return 401
}

export const ACCESS_DIRECTIVES: DirectiveTypes = {
  satisfy: setting('satisfy', (word) => parseChoice(word, 'all', 'any')),
  internal: {
    within: ['location'],
    args: [0, 0],
    load(_, { settings }) {
      settings.isInternal = true
    },
  },
  auth_basic: {
    within: ALSO_IN_LIMIT_EXCEPT,
    load(directive, { settings }, { variables }) {
      const [word = ''] = directive.args
      settings.authBasic = word === 'off' ? undefined : { directive, realm: variables.parse(word) }
    },
  },
  auth_basic_user_file: {
    within: ALSO_IN_LIMIT_EXCEPT,
    load({ args: [word = ''] }, { settings }, loader) {
      settings.passwordFile = loadPasswordFile(bytesToText(word), loader)
    },
  },
}

function loadPasswordFile(wanted: string, loader: Loader): PasswordFile {
  const { options, passwordFiles } = loader
  const [name] = findIncluded(wanted, options)
  if (name === undefined) {
    rejectRule(`the password file is missing: pass its text as includes[${JSON.stringify(wanted)}]`)
  }
  const known = passwordFiles.get(name)
  if (known) return known
  const file = parsePasswordFile(decodeDocument(options.includes?.[name] ?? '', name), 'nginx')
  passwordFiles.set(name, file)
  // Such a line only locks its own user out, so it closes no block.
  for (const { line, text, cause } of file.problems) {
    const account = { name: textToBytes(text), args: [], block: undefined, file: name, line }
    loader.attempt(account, () => rejectRule(cause))
  }
  return file
}
