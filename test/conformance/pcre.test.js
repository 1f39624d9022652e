// Every pattern in the real Apache and nginx files, and in the recorded cases, must compile.
import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { textToBytes } from '../../src/url/bytes.ts'
import { tryPcre } from '../support/pcre.js'
import { casesIn, sharedPath, sharedText } from './shared.js'

const filesIn = (folder) =>
  readdirSync(sharedPath(`data/sites/${folder}`)).map((name) =>
    sharedText(`data/sites/${folder}/${name}`),
  )

// These find the patterns without the formats' parsers, which may refuse a file for other reasons.
const ARGUMENT = String.raw`(?:"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'|((?:\\ |\S)+))`
const APACHE_PATTERN = new RegExp(
  String.raw`^[ \t]*(?:RewriteRule|RewriteCond[ \t]+\S+|RedirectMatch(?:[ \t]+(?:\d+|permanent|temp|gone|seeother))?|<\w+Match|<Files[ \t]+~|SetEnvIf\w*[ \t]+\S+|BrowserMatch\w*)[ \t]+!?${ARGUMENT}`,
  'gim',
)
const NGINX_PATTERN = new RegExp(
  String.raw`^[ \t]*(?:rewrite\s+|(?:location\s*|if\s*\(\s*\S+\s+!?|server_name\s+)?~\*?\s*)${ARGUMENT}`,
  'gm',
)

function patternsIn(files, finder) {
  return files.flatMap((file) =>
    [...file.matchAll(finder)].map(([line, double, single, bare]) => {
      // The parenthesis that closes nginx's `if` may touch the pattern.
      const isInIf = /^\s*if/.test(line)
      return double ?? single ?? (isInIf ? bare.replace(/\)\{?$/, '') : bare)
    }),
  )
}

test.each([
  ['apache', 'htaccess', APACHE_PATTERN],
  ['nginx', 'nginx', NGINX_PATTERN],
])('the patterns of %s compile', (format, folder, finder) => {
  const recorded = casesIn(format).suites.flatMap(
    ({ config, configs }) => config ?? Object.values(configs),
  )
  const patterns = patternsIn([...filesIn(folder), ...recorded], finder)
  expect(patterns.length).toBeGreaterThan(100)
  expect(patterns.filter((pattern) => !tryPcre(textToBytes(pattern)))).toEqual([])
})
