// mod_auth_basic, with the password file and the group file. formats/passwords checks the hashes.
import { andThen } from '../../../../http/maybe-promise.ts'
import { bytesToText, textToBytes } from '../../../../url/bytes.ts'
import { basicChallenge, type PasswordFile, parsePasswordFile } from '../../../passwords/index.ts'
import { invalidRuleError } from '../../../reading/documents.ts'
import { callOnInvalid, rejectRule } from '../../../reading/invalid-rule.ts'
import { type Context, type Directives, readIncluded } from '../../config/context.ts'
import { settingOf } from '../../config/section.ts'
import type { ApacheRequest, Status } from '../../request/request.ts'
import { splitOnce, splitWords, takeChoice, takeOnOff, takeWords } from '../../syntax/words.ts'

const readFile = (name: string, context: Context): string =>
  name === '/dev/null' ? '' : readIncluded(context, name)

function loadPasswords(name: string, context: Context): PasswordFile {
  const passwords = parsePasswordFile(readFile(name, context), 'apache')
  const { onInvalid } = context.load.options
  // Such a line only keeps its own user out, so the section can stay open to the others.
  for (const problem of passwords.problems) {
    const report = { file: bytesToText(name), ...problem }
    if (!onInvalid) throw invalidRuleError(report)
    callOnInvalid(onInvalid, report)
  }
  return passwords
}

export const AUTH_DIRECTIVES: Directives = {
  authtype(args, { section }) {
    if (!/^"?(?:basic|none)"?$/i.test(args)) {
      rejectRule('only Basic authentication runs here: write AuthType Basic, or use a middleware')
    }
    section.asksForPassword = /basic/i.test(args)
  },
  authname(args, { section }) {
    section.realm = bytesToText(takeWords(args, 1, 1, 'AuthName "Staff only"')[0])
  },
  authuserfile(args, context) {
    const [name] = takeWords(args, 1, 1, 'AuthUserFile /etc/apache2/.htpasswd')
    const { passwordFiles } = context.load
    context.section.passwords = passwordFiles.get(name) ?? loadPasswords(name, context)
    passwordFiles.set(name, context.section.passwords)
  },
  authgroupfile(args, context) {
    const [name] = takeWords(args, 1, 1, 'AuthGroupFile /etc/apache2/groups')
    const groups = new Map<string, Set<string>>()
    for (const line of textToBytes(readFile(name, context)).split(/\r?\n/)) {
      const [written, members = ''] = splitOnce(line, ':')
      const group = written.trim().toLowerCase()
      groups.set(group, new Set([...(groups.get(group) ?? []), ...splitWords(members)]))
    }
    context.section.groups = groups
  },
  authbasicprovider(args) {
    if (args !== 'file')
      rejectRule('only password files are read here: write AuthBasicProvider file')
  },
  authbasicauthoritative: (args) => void takeChoice(args, 'on', 'off'),
  authzsendforbiddenonfailure(args, { section }) {
    section.forbidsKnownUsers = takeOnOff(args)
  },
}

/** Returns the name of the user whose password the request has, as bytes. */
export function logIn(r: ApacheRequest): string | undefined | Promise<string | undefined> {
  const passwords = settingOf(r, 'asksForPassword') ? settingOf(r, 'passwords') : undefined
  return andThen(passwords?.authenticate(r.c.request.headers), (name) => name && textToBytes(name))
}

/** The response for a client who has to log in. As on Apache, it is 500 if nobody could. */
export function challenge(r: ApacheRequest): Status {
  const realm = settingOf(r, 'realm')
  if (!settingOf(r, 'asksForPassword') || realm === undefined) return { status: 500 }
  if (r.user !== undefined && settingOf(r, 'forbidsKnownUsers')) return { status: 403 }
  return { status: 401, headers: { 'www-authenticate': basicChallenge(realm) } }
}
