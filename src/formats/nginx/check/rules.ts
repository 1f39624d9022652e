// This folder serves `check`. This file lists a config's directives as rules, from whose conditions
// `check` makes up requests. The rules are never run: the requests go through phases.ts, which reports
// each directive that takes effect under the same label. mistakes.ts finds what needs no request.
import { isRedirectCode } from '../../../http/redirect.ts'
import type { ActionDescription } from '../../../rules/actions/action.ts'
import { byteRegex } from '../../../rules/conditions/byte-regex.ts'
import type { Condition, ConditionDescription } from '../../../rules/conditions/condition.ts'
import type { Rule } from '../../../rules/rule.ts'
import type { Block, Instruction } from '../config/block.ts'
import { type Loader, originOf } from '../config/loader.ts'
import { escapePath } from '../response/redirect.ts'
import { statusOf } from '../rewrite/rewrite.ts'
import type { Servers } from '../servers/choose.ts'
import type { Directive } from '../syntax/parse.ts'
import { isLiteral } from '../variables/template.ts'
import { type Config, findMistakes } from './mistakes.ts'

const described = (description: ConditionDescription): Condition => ({
  test: () => false,
  describe: () => description,
})

/** Stands for what samples cannot meet on purpose. `check` never calls a rule with it dead. */
const UNKNOWN: Condition = { test: () => false }

const exactPath = (path: string): Condition => described({ kind: 'path-shapes', shapes: [[path]] })

export function listRules(loader: Loader, servers: Servers, siteRoot: string): Rule[] {
  const config: Config = { loader, servers, siteRoot }
  const rules = new Map<Directive, Rule>()

  function add(directive: Directive, conditions: Condition[], action: ActionDescription): Rule {
    // A file that is included twice gives the same directives twice.
    const rule = rules.get(directive) ?? {
      origin: originOf(directive),
      condition: described({ kind: 'all', of: conditions }),
      action: { run: () => undefined, describe: () => action },
    }
    rules.set(directive, rule)
    return rule
  }

  function addBlock(block: Block, conditions: Condition[]): void {
    const { kind, directive, script, tryFiles, proxyPass, locations, limitExcept } = block
    const uncertain = [...conditions, UNKNOWN]
    if (kind !== 'server') add(directive, conditions, { kind: 'branch' })
    for (const instruction of script) addInstruction(instruction, block, conditions)
    if (tryFiles) add(tryFiles.directive, uncertain, { kind: 'pass' })
    if (proxyPass) add(proxyPass.directive, uncertain, { kind: 'proxy' })
    if (limitExcept) addBlock(limitExcept.block, uncertain)
    for (const [culprit, warning] of findMistakes(block, config)) {
      const rule = add(culprit, [UNKNOWN], { kind: 'headers' })
      const isKnown = rule.warnings?.some(({ problem }) => problem === warning.problem)
      if (!isKnown) rule.warnings = [...(rule.warnings ?? []), warning]
    }
    const regexes = new Map(
      locations?.patterns.values.map((inner, at) => [inner, locations.patterns.regexAt(at)]),
    )
    for (const inner of locations?.list() ?? []) {
      const regex = regexes.get(inner)
      // A sample for a nested pattern need not match the location around it.
      const own = regex
        ? [byteRegex(regex), ...(kind === 'server' ? [] : [UNKNOWN])]
        : pathsOf(inner)
      addBlock(inner, [...conditions, ...own])
    }
  }

  function addInstruction(instruction: Instruction, owner: Block, conditions: Condition[]): void {
    const { directive, returns, rewrites, block } = instruction
    const uncertain = [...conditions, UNKNOWN]
    if (block) addBlock(block, uncertain)
    rewrites?.values.forEach((rewrite, at) => {
      const status = statusOf(rewrite)
      const own = [
        ...(owner.kind === 'server' ? conditions : uncertain),
        byteRegex(rewrites.regexAt(at)),
      ]
      const isOpen = !isLiteral(rewrite.path)
      add(
        rewrite.directive,
        own,
        status ? { kind: 'redirect', status, isOpen } : { kind: 'rewrite', status: 200 },
      )
    })
    if (!returns) return
    const { status, text } = returns
    const kind = isRedirectCode(status) ? 'redirect' : 'answer'
    // A dead location is reported itself, so its `return` is not reported again.
    add(
      directive,
      owner.kind === 'server' && owner.script[0] === instruction ? conditions : uncertain,
      {
        kind,
        status,
        isOpen: !isLiteral(text),
      },
    )
    if (kind !== 'redirect') return
    for (const part of text) {
      const map = typeof part === 'string' ? undefined : loader.variables.maps.get(part.name)
      if (map && /^\$(?:request_)?uri$/.test(map.args[0] ?? ''))
        addMapEntries(map, status, uncertain)
    }
  }

  /** Each entry of a map from the path to a redirect's target is a redirect of its own. */
  function addMapEntries(
    { args: [source], block = [] }: Directive,
    status: number,
    conditions: Condition[],
  ): void {
    for (const entry of block) {
      const [target] = entry.args
      if (!target || !entry.name.startsWith('/') || entry.problem) continue
      const path = exactPath(source === '$uri' ? escapePath(entry.name) : entry.name)
      add(entry, [...conditions, path], { kind: 'redirect', status, isOpen: target.includes('$') })
    }
  }

  for (const server of loader.servers) addBlock(server, addressOf(server, servers))
  return [...rules.values()]
}

function pathsOf({ match }: Block): Condition[] {
  if (!match?.text.startsWith('/')) return [UNKNOWN]
  const path = escapePath(match.text)
  if (match.modifier === '=') return [exactPath(path)]
  return [described({ kind: 'path-shapes', shapes: [[path, { isSplat: true, slot: 0 }]] })]
}

/** Finds a scheme and a host for which the server is chosen. */
function addressOf(server: Block, servers: Servers): Condition[] {
  const names = (server.names ?? []).map((name) => name.replace(/^\./, '').replace('*', 'q'))
  for (const host of [
    ...names.filter((name) => /^[a-z\d][\w.-]*$/.test(name)),
    'your-site.invalid',
  ]) {
    const scheme = ['https', 'http'].find((tried) => servers.choose(tried, host).server === server)
    if (scheme)
      return [described({ kind: 'scheme', scheme }), described({ kind: 'host', hosts: [host] })]
  }
  return [UNKNOWN]
}
