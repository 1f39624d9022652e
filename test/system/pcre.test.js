// Compares our PCRE patterns with the real PCRE2 library. GNU grep says which patterns are valid,
// and nginx shows what their groups capture.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import * as fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { compilePcre } from '../../src/rules/regex/pcre/index.ts'
import { escapeBytes } from '../../src/url/bytes.ts'
import { byteTexts, pcrePatterns, plainPatterns, syntaxSoup, tryPcre } from '../support/pcre.js'
import { forAll } from '../support/random.js'
import { freePort, remove, scratchFolder, startProcess } from '../support/servers.js'

const folder = scratchFolder()
afterAll(() => remove(folder))

test('a pattern is valid exactly if PCRE2 says so', async () => {
  const file = join(folder, 'pattern')
  const compare = (pattern) => {
    writeFileSync(file, `${pattern}\n`, 'latin1')
    const env = { ...process.env, LC_ALL: 'C' }
    const { status } = spawnSync('grep', ['-P', '-f', file], { input: 'a\n', env })
    const compile = () => compilePcre(pattern, { subject: 'pattern' })
    if (status === 2) expect(compile).toThrow('Invalid pattern')
    else if (!tryPcre(pattern)) expect(compile).toThrow('not supported')
  }
  await forAll([fc.oneof(syntaxSoup, pcrePatterns)], compare, 600)
})

/** Each pattern gets a location, which tries it on the rest of the path and sends its groups. */
const nginxConfig = (port, cases) => `
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
  access_log off;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
  map $uri $text { "~(?s)^/[0-9]+/<(?<inside>.*)>" $inside; }
  server {
    listen 127.0.0.1:${port};
    merge_slashes off;
    ${cases.map(toLocation).join('\n')}
  }
}`

// Without groups in the pattern, nginx would keep those of the map.
const toLocation = ({ pattern, ignoresCase, regex }, i) => `location /${i}/ {
  if ($text ${ignoresCase ? '~*' : '~'} "${pattern.replaceAll('\\', '\\\\')}") {
    return 200 "match${shownGroups(regex)
      .map((group) => `,$${group}`)
      .join('')}";
  }
  return 200 "miss";
}`

/** nginx has variables for the groups 1 to 9. */
const shownGroups = (regex) => [...regex.groups.keys()].slice(1, 10)

const fetchBytes = (port, path) =>
  new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port, path }, resolve).on('error', reject)
  }).then(async (response) => (await buffer(response)).toString('latin1'))

test('random patterns capture what they do in nginx', async () => {
  const cases = []
  const addCase = (pattern, ignoresCase, texts) => {
    const regex = tryPcre(pattern, { ignoresCase })
    if (regex) cases.push({ pattern, ignoresCase, regex, texts })
  }
  const patterns = fc.oneof(pcrePatterns, pcrePatterns, plainPatterns)
  await forAll([patterns, fc.boolean(), fc.array(byteTexts, { minLength: 8 })], addCase, 1000)

  const port = await freePort()
  writeFileSync(join(folder, 'nginx.conf'), nginxConfig(port, cases), 'latin1')
  const nginx = await startProcess(
    'nginx',
    ['-e', 'stderr', '-p', folder, '-c', 'nginx.conf'],
    port,
  )
  let matched = 0
  try {
    for (const [i, { pattern, regex, texts }] of cases.entries()) {
      // nginx would resolve a dot segment before the pattern saw it.
      for (const text of texts.filter((text) => !/\/\.\.?\//.test(text))) {
        const match = regex.find(text, 0)
        const ours = match
          ? ['match', ...shownGroups(regex).map((group) => match[group])]
          : ['miss']
        const theirs = await fetchBytes(port, `/${i}/${escapeBytes(`<${text}>`, /\W/g, 'upper')}`)
        expect(ours.join(), JSON.stringify([pattern, text])).toBe(theirs)
        if (match) matched++
      }
    }
  } finally {
    await nginx.stop()
  }
  expect(matched).toBeGreaterThan(2000)
})
