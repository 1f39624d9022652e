// mod_authz_core: `Require`, and the containers `<RequireAll>`, `<RequireAny>` and `<RequireNone>`.
// A section's lines are alternatives, and replace those of the outer sections.
import { type Task, wait } from '../../../../http/task.ts'
import { rejectRule } from '../../../reading/invalid-rule.ts'
import {
  type Context,
  type DirectiveParser,
  type Directives,
  listDirective,
} from '../../config/context.ts'
import type { LoadChildren } from '../../config/preprocessor.ts'
import { settingOf } from '../../config/section.ts'
import type { MethodTest, RequireGroup, RequireLine } from '../../config/settings.ts'
import { parseExpression } from '../../expressions/parse.ts'
import { type ApacheRequest, getEnv } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { splitWords, takeChoice } from '../../syntax/words.ts'
import { AddressSet, LOOPBACK, parseAddresses } from './addresses.ts'

/** A line that is 'neutral' has no say. If no line has one, access is denied. */
type Verdict = 'granted' | 'denied' | 'needs user' | 'neutral'

/** Apache treats HEAD as GET wherever a config lists methods. */
export function methodTest(methods: readonly string[]): MethodTest {
  const asGet = (method: string): string => (method === 'HEAD' ? 'GET' : method)
  const listed = new Set(methods.map(asGet))
  return (method) => listed.has(asGet(method))
}

function parseLine(kind: string, rest: string, context: Context): RequireLine {
  const words = splitWords(rest)
  switch (kind.toLowerCase()) {
    case 'all': {
      const isGranted = takeChoice(rest, 'granted', 'denied') === 'granted'
      return { test: () => isGranted }
    }
    case 'ip': {
      if (words.length === 0) rejectRule('write it as Require ip 192.0.2.0/24')
      const addresses = new AddressSet().add(words)
      return { test: (r: ApacheRequest) => addresses.has(r.c.clientIp), addresses }
    }
    case 'host':
    case 'local': {
      const includes = parseAddresses([
        ...words.filter((word) => word !== 'localhost'),
        ...LOOPBACK,
      ])
      if (words.some((word) => word !== 'localhost')) rejectRule('write addresses after Require ip')
      return { test: (r: ApacheRequest) => includes(r.c.clientIp) }
    }
    case 'env':
      return { test: (r: ApacheRequest) => words.some((name) => getEnv(r, name) !== undefined) }
    case 'method': {
      const isListed = methodTest(words)
      return { test: (r: ApacheRequest) => isListed(r.method) }
    }
    case 'ssl':
      return { test: (r: ApacheRequest) => r.c.scheme === 'https' }
    case 'expr': {
      const condition = parseExpression(rest.replace(/^"(.*)"$/, '$1'), context)
      return {
        test: (r: ApacheRequest) => condition.test(r),
        needsUser: rest.includes('REMOTE_USER'),
      }
    }
    case 'valid-user':
      return { test: (r: ApacheRequest) => r.user !== undefined, needsUser: true }
    case 'user':
      return {
        test: ({ user }: ApacheRequest) => user !== undefined && words.includes(user),
        needsUser: true,
      }
    case 'group': {
      const isMember = (r: ApacheRequest, group: string): boolean =>
        r.user !== undefined &&
        settingOf(r, 'groups')?.get(group.toLowerCase())?.has(r.user) === true
      return {
        test: (r: ApacheRequest) => words.some((group) => isMember(r, group)),
        needsUser: true,
      }
    }
    default:
      return rejectRule(
        `"${kind}" cannot be checked here: use all, ip, local, env, method, expr, valid-user, user or group`,
      )
  }
}

function addMember(
  member: RequireGroup | RequireLine,
  context: Context,
  directive: Directive,
): void {
  if (member.isNegated && !context.group?.needsAll) {
    rejectRule('a negation cannot grant access: put it in <RequireAll>, beside Require all granted')
  }
  context.section.requirements ??= {
    needsAll: false,
    members: [],
    rule: listDirective(context, directive),
  }
  ;(context.group ?? context.section.requirements).members.push(member)
}

export const REQUIRE_DIRECTIVES: Directives = {
  require(args, context, directive) {
    const [, not, kind = '', rest = ''] = /^(not[ \t]+)?([^ \t]*)[ \t]*(.*)$/is.exec(args) ?? []
    const line = {
      ...parseLine(kind, rest, context),
      isNegated: Boolean(not),
      limit: context.limit,
    }
    // A block list has thousands of lines, which are joined so that one lookup tests them all.
    const group = context.group ?? context.section.requirements
    const last = group?.members.at(-1) as RequireLine | undefined
    const isAlike = last?.isNegated === line.isNegated && last.limit === line.limit
    if (line.addresses && last?.addresses && isAlike && group?.needsAll === line.isNegated) {
      last.addresses.add(splitWords(rest))
    } else addMember(line, context, directive)
  },
  authmerging(args, { section }) {
    section.authMerging = takeChoice(args, 'off', 'and', 'or')
  },
}

export function requireContainers(loadChildren: LoadChildren): Directives {
  const parse: DirectiveParser = (_, context, directive) => {
    const { name, children } = directive
    const rule = listDirective(context, directive)
    const group = {
      needsAll: name === '<requireall',
      isNegated: name === '<requirenone',
      members: [],
      rule,
    }
    addMember(group, context, directive)
    loadChildren(children, { ...context, group })
    if (group.members.length === 0) rejectRule('it is empty: put a Require line in it')
  }
  return { '<requireall': parse, '<requireany': parse, '<requirenone': parse }
}

/** Returns the verdict of the sections' `Require` lines, given the user who is known so far. */
export function* authorize(r: ApacheRequest): Task<Verdict> {
  let merged: RequireGroup | undefined
  for (const { requirements: own, authMerging = 'off' } of r.sections) {
    if (!own) continue
    const isJoined = merged && authMerging !== 'off'
    merged =
      merged && isJoined ? { ...own, needsAll: authMerging === 'and', members: [merged, own] } : own
  }
  return merged ? yield* judge(r, merged, true) : 'granted'
}

const coversMethod = (member: RequireGroup | RequireLine, method: string): boolean =>
  'members' in member
    ? member.members.some((inner) => coversMethod(inner, method))
    : member.limit?.(method) !== false

function* judge(
  r: ApacheRequest,
  member: RequireGroup | RequireLine,
  isInAll: boolean,
): Task<Verdict> {
  if (!coversMethod(member, r.method)) return isInAll ? 'granted' : 'neutral'
  let verdict: Verdict
  if ('members' in member) {
    const verdicts: Verdict[] = []
    for (const inner of member.members) verdicts.push(yield* judge(r, inner, member.needsAll))
    const byWeight: Verdict[] = ['granted', 'needs user', 'denied']
    verdict =
      (member.needsAll ? byWeight.reverse() : byWeight).find((it) => verdicts.includes(it)) ??
      'neutral'
  } else if (yield* wait(member.test(r))) verdict = 'granted'
  else verdict = member.needsUser && r.user === undefined ? 'needs user' : 'denied'
  if (!member.isNegated) return verdict
  return verdict === 'granted' ? 'denied' : 'neutral'
}
