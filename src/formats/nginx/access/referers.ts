// `valid_referers`, which sets `$invalid_referer`. Configs use it against links to their images.
import { readVaryingHeader } from '../../../rules/passes/scope.ts'
import { ownList } from '../config/block.ts'
import { type DirectiveTypes, type Loader, ONE_OR_MORE } from '../config/loader.ts'
import type { RefererTest } from '../config/settings.ts'
import { compilePattern } from '../patterns.ts'
import type { NginxScope } from '../scope.ts'
import { HostNames } from '../servers/host-names.ts'

export const REFERER_DIRECTIVES: DirectiveTypes = {
  valid_referers: {
    within: ['server', 'location'],
    args: ONE_OR_MORE,
    load({ args }, block, loader) {
      ownList(block, 'validReferers').push(...args.map((word) => parseReferer(word, loader)))
    },
  },
}

export function isValidReferer(scope: NginxScope): boolean {
  const tests = scope.block.settings.validReferers
  if (!tests) return true
  const referer = readVaryingHeader(scope, 'referer')
  return tests.some((test) => test(referer, scope.server.names ?? []))
}

const afterScheme = (referer: string | null): string | undefined =>
  /^https?:\/\/(.+)/is.exec(referer ?? '')?.[1]

function parseReferer(word: string, loader: Loader): RefererTest {
  if (word === 'none') return (referer) => referer === null
  if (word === 'blocked') return (referer) => referer !== null && !afterScheme(referer)
  if (word === 'server_names') {
    // The server's names may be written further down, so they are read on first use.
    let tests: RefererTest[] | undefined
    return (referer, names) => {
      tests ??= names.map((name) => parseAddress(name, loader))
      return tests.some((test) => test(referer, names))
    }
  }
  return parseAddress(word, loader)
}

/** Parses a pattern, or a host name that may be followed by the start of a path. */
function parseAddress(word: string, { options }: Loader): RefererTest {
  if (word.startsWith('~')) {
    const regex = compilePattern(word.slice(1), true, options.engine)
    return (referer) => {
      const address = afterScheme(referer)
      return address !== undefined && regex.find(address, 0) !== null
    }
  }
  const [, name = '', start = ''] = /^([^/]*)(.*)$/s.exec(word) ?? []
  const names = new HostNames<true>()
  names.set(name.toLowerCase(), true)
  return (referer) => {
    const [, host, path = ''] = /^([^/:]{1,255})[^/]*(.*)$/s.exec(afterScheme(referer) ?? '') ?? []
    return host !== undefined && names.get(host.toLowerCase()) === true && path.startsWith(start)
  }
}
