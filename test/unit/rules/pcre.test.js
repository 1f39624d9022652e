// PCRE patterns on bytes. test/system/pcre.test.js compares them with the real library.
import * as fc from 'fast-check'
import { RE2JS } from 're2js'
import { describe, expect, test, vi } from 'vitest'
import { sampleRequest } from '../../../src/inspect/check/samples.ts'
import { byteRegex } from '../../../src/rules/conditions/byte-regex.ts'
import { RuleIndex } from '../../../src/rules/index/rule-index.ts'
import { isSafeForRuntime } from '../../../src/rules/regex/pcre/backtracking.ts'
import { findBySearch } from '../../../src/rules/regex/pcre/finder.ts'
import { compilePcre } from '../../../src/rules/regex/pcre/index.ts'
import { parsePcre } from '../../../src/rules/regex/pcre/parse.ts'
import { search } from '../../../src/rules/regex/pcre/search.ts'
import { buildProgram } from '../../../src/rules/regex/pcre/states.ts'
import { textToBytes } from '../../../src/url/bytes.ts'
import { byteTexts, pcreFlags, pcrePatterns, plainPatterns, tryPcre } from '../../support/pcre.js'
import { forAll } from '../../support/random.js'

const compile = (pattern, options) => compilePcre(pattern, { subject: 'pattern', ...options })
const groupsOf = (match) => match && Array.from(match)
const anyPattern = fc.oneof(pcrePatterns, plainPatterns)
const texts = fc.array(byteTexts, { minLength: 12 })

describe('matching', () => {
  test.each([
    ['^caf..$', 'caf\xc3\xa9', ['caf\xc3\xa9']],
    ['(?i)\xc9', '\xe9', null],
    ['\\s', '\xa0', null],
    ['\\h\\R', '\xa0\r\n', ['\xa0\r\n']],
    ['\\Aa\\Z', 'a\n', ['a']],
    ['\\Aa\\z', 'a\n', null],
    ['\\Q(a\\E+\\x{41}\\101\\o{101}\\cA\\e', '(aaAAA\x01\x1b', ['(aaAAA\x01\x1b']],
    ['[]a[:digit:]]+', 'x]a1', [']a1']],
    ['[\\w-.]+', ',a-.', ['a-.']],
    ['\\p{Lu}\\PL', 'a\xc91', ['\xc91']],
    ['{a}\\_x{,2}', '{a}_x{,2}', ['{a}_x{,2}']],
    ['a(?i)b(?-i:c)d', 'aBCd aBcD', ['aBcD']],
    ['(?x) a \\  b # comment', 'a b', ['a b']],
    ['a++a|(?>b|bc)d', 'aa bcd', null],
    ['(?:(a)|(b))+', 'ab', ['ab', 'a', 'b']],
    ['(a*)*', 'aa', ['aa', '']],
    ['(?|(a)|(b))(c)', 'bc', ['bc', 'b', 'c']],
    ['(a)?b\\1', 'b', null],
    ["(?P<x>a)(?'y'b)(?P=x)\\k{y}\\g{-2}", 'ababa', ['ababa', 'a', 'b']],
    ['(?J)(?:(?<x>a)|(?<x>b))\\k<x>', 'bb', ['bb', undefined, 'b']],
    ['^(/.+)/(.*)::\\2$', '/app/a/b::a/b', ['/app/a/b::a/b', '/app', 'a/b']],
    ['a{20}b', `${'a'.repeat(19)}b${'a'.repeat(21)}b`, [`${'a'.repeat(20)}b`]],
  ])('%j on %j', (pattern, text, expected) => {
    expect(groupsOf(compile(pattern).find(text, 0))).toEqual(expected)
    expect(groupsOf(findBySearch(parsePcre(pattern, {}))(text, 0))).toEqual(expected)
  })

  test('the options decide what . and $ make of a line feed', () => {
    const matches = (pattern, options) => compile(pattern, options).find('a\n', 0) !== null
    expect([matches('^a$'), matches('^a$', { dollarEndOnly: true })]).toEqual([true, false])
    expect([matches('^a.'), matches('^a.', { dotMatchesAll: true })]).toEqual([false, true])
  })

  test('groups have their names, and the prefix is the literal start', () => {
    expect(compile('^/a\\.(?<id>\\d+)(x)')).toMatchObject({
      groups: [undefined, 'id', undefined],
      prefix: '/a.',
    })
    expect(compile('^old/(.*)').groups).toHaveLength(2)
    expect(compile('^/a|b').prefix).toBeUndefined()
  })

  test('every fast path finds what the search finds', async () => {
    let matched = 0
    const compare = (pattern, flags, engine, subjects) => {
      const regex = tryPcre(pattern, { ...flags, engine })
      if (!regex) return
      const find = findBySearch(parsePcre(pattern, flags))
      for (const text of subjects) {
        const [actual, expected] = [regex.find(text, 0), find(text, 0)]
        expect([actual?.index, groupsOf(actual)]).toEqual([expected?.index, groupsOf(expected)])
        if (expected) matched++
      }
    }
    await forAll(
      [anyPattern, pcreFlags, fc.constantFrom(undefined, undefined, RE2JS), texts],
      compare,
      1000,
    )
    expect(matched).toBeGreaterThan(2000)
  })

  test('an engine does the search, except where it lacks a feature', () => {
    const matcher = vi.fn(() => ({ find: () => false }))
    const engine = { compile: () => ({ matcher }) }
    expect(compile('^a(b+)', { engine }).find('ab', 0)).toBeNull()
    expect(compile('^a(?=b)', { engine }).find('ab', 0)[0]).toBe('a')
    expect(matcher).toHaveBeenCalledOnce()
    expect(() => compile('(a)\\1', { engine })).toThrow('remove it, or the engine option')
  })
})

test.each([
  ['*.php', 'write .* for any text'],
  ['^\u0141', 'not a byte string'],
  ['^a(b', 'add ")"'],
  ['^a)', 'closes no group'],
  ['[a', 'add "]"'],
  ['[z-a]', 'swap its ends'],
  ['[:alpha:]', 'write [[:alpha:]]'],
  ['[[:letter:]]', 'not a known class'],
  ['a\\', 'ends with a backslash'],
  ['^\\index', 'remove the backslash'],
  ['\\x{100}', 'more than a byte'],
  ['\\p{Greek}', 'list the characters'],
  ['a{2,1}', 'lower number first'],
  ['^a(b{1,60}){60}', 'counts in braces are too large'],
  ['(a)\\2', 'group 2, which does not exist'],
  ['(a\\1)', 'refers to itself'],
  ['(?<a>.)(?<a>.)', 'rename one'],
  ['(?<=a+)', 'no fixed length'],
  ['(a)(?1)', 'write the group out again'],
  ['(a)?(?(1)b)', 'conditional group'],
  ['(*UTF8)a', 'verb'],
  ['a\\Kb', 'capture the text after it'],
  ['('.repeat(251), 'nest over 250 deep'],
])('mistake %# is refused with advice', (pattern, advice) => {
  expect(() => compile(pattern)).toThrow(TypeError)
  expect(() => compile(pattern)).toThrow(advice)
})

describe('cost', () => {
  /** Counts how often the search reads a byte of the text. */
  function countReads({ tree, groups, isAnchored }, text) {
    let reads = 0
    const charCodeAt = (position) => {
      reads++
      return text.charCodeAt(position)
    }
    const program = buildProgram(tree, groups.length, isAnchored)
    expect(search(program, { length: text.length, charCodeAt }, 0)).toBeNull()
    return reads
  }

  test.each([
    ['^(.*)/(.*)/(.*)\\.html$', '/'],
    ['(.+)+x', 'a'],
    ['.*foo.*bar', 'foo'],
    ['(?=.*a)(?!.*b).*c', 'a'],
    ['(a*+)*b', 'a'],
    ['(?:(?=(a)*)a)*b', 'a'],
    ['(?:a|a)*b', 'a'],
  ])('%s costs twice as much for a text twice as long', (pattern, piece) => {
    const parsed = parsePcre(pattern, {})
    const [short, long] = [1000, 2000].map((count) => countReads(parsed, piece.repeat(count)))
    expect(short).toBeGreaterThan(1000)
    expect(long / short).toBeLessThan(2.05)
    expect(isSafeForRuntime(parsed, 1024)).toBe(false)
  })

  test.each([
    ['^([^/]+)/(\\d+)/(.*)$', 65_536],
    ['\\.(gif|jpe?g|png)$', 65_536],
    ['^(.*)/(.*)\\.html$', 128],
  ])("%s uses the runtime's RegExp for %i bytes", (pattern, length) => {
    expect(isSafeForRuntime(parsePcre(pattern, {}), length)).toBe(true)
  })

  test('a short text does not make a pattern trust the runtime with a long one', () => {
    const regex = compile('(.+)+x')
    expect(regex.find('ax', 0)[0]).toBe('ax')
    expect(regex.find('a'.repeat(8192), 0)).toBeNull()
  })

  test('a back-reference that takes too long is a 414, and not a miss', () => {
    expect(() => compile('(a*)*\\1b').find('a'.repeat(40), 0)).toThrow(
      expect.objectContaining({ status: 414 }),
    )
  })
})

describe('byteRegex', () => {
  /** Returns a function that lists the numbers of the rules that the index offers for a text. */
  function offersAmong(regexes) {
    const index = new RuleIndex(regexes.map((regex) => ({ condition: byteRegex(regex) })))
    return (path) => {
      const lists = []
      index.findLists({ path }, lists)
      const offers = [index.nextRule(lists, -1)]
      while (offers.at(-1) >= 0) offers.push(index.nextRule(lists, offers.at(-1)))
      return offers.slice(0, -1)
    }
  }

  test('it reports each match and each miss', () => {
    const [onMatch, onMiss] = [vi.fn(), vi.fn()]
    const condition = byteRegex(compile('^a(.)'), { onMatch, onMiss })
    expect(['ab', 'b'].map((path) => condition.test({ path }))).toEqual([true, false])
    expect(onMatch.mock.calls.map(([{ path }, match]) => [path, match[1]])).toEqual([['ab', 'b']])
    expect(onMiss.mock.calls).toEqual([[{ path: 'b' }]])
  })

  test('the index offers every rule that matches', async () => {
    let skipped = 0
    await forAll(
      [fc.array(fc.tuple(anyPattern, pcreFlags), { minLength: 3 }), texts],
      (rules, paths) => {
        const regexes = rules.flatMap(([pattern, flags]) => tryPcre(pattern, flags) ?? [])
        const offersFor = offersAmong(regexes)
        for (const path of paths) {
          const offers = offersFor(path)
          const others = regexes.filter((_, rule) => !offers.includes(rule))
          expect(others.filter((regex) => regex.find(path, 0))).toEqual([])
          skipped += others.length
        }
      },
    )
    expect(skipped).toBeGreaterThan(3000)
  })

  test.each([
    ['^old/page-N\\.html$', 'old/page-N.html'],
    ['^old/page-N.html$', 'old/page-N.html'],
    ['^/?old-N/?$', '/old-N/'],
    ['^(?:a|b)/xN$', 'b/xN'],
    ['^(en/)?old-N(/.*)?$', 'en/old-N/a'],
    ['^(.*)/xN/(.*)\\.html$', 'a/xN/b.html'],
    ['(^|/)xN\\.php$', 'a/xN.php'],
    ['^a "b"\\? \xc3\xa9#N$', 'a "b"? \xc3\xa9#N'],
    ['^https?://a\\.test/N$', 'http://a.test/N'],
  ])('among 500 rules like %s, a request is offered at most three', (pattern, text) => {
    for (const ignoresCase of [false, true]) {
      const regexes = Array.from({ length: 500 }, (_, i) =>
        compile(pattern.replace('N', i), { ignoresCase }),
      )
      const path = text.replace('N', 123)
      const offers = offersAmong(regexes)(
        ignoresCase ? path.replace(/[a-z]/, (letter) => letter.toUpperCase()) : path,
      )
      expect(offers).toContain(123)
      expect(offers.length).toBeLessThanOrEqual(3)
    }
  })

  test.each([
    ['^old/(\\d+)$', '/blog/', '/blog/old/777'],
    ['^/café\\s100%\\?$', undefined, '/caf%C3%A9%20100%25%3F'],
    ['\\.php$', undefined, '/.php'],
    ['^$', '/a b/', '/a%20b/'],
    ['^/old$', '/', undefined],
    ['^old$', undefined, undefined],
  ])('check makes up a request for %s after %s', (pattern, samplePrefix, target) => {
    const condition = byteRegex(compile(textToBytes(pattern)), { samplePrefix })
    expect(sampleRequest({ condition }, 0)?.target).toBe(target)
  })
})
