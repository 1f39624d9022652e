// Follows each guide of the manual exactly as it is printed. The guides use fixed ports, so these
// tests run one after another.
import { cpSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { GUIDES, pageText } from '../support/docs.js'
import { followGuide } from '../support/guides.js'
import { packInto } from '../support/package.js'
import { remove, scratchFolder } from '../support/servers.js'

const scratch = scratchFolder()
afterAll(() => remove(scratch))

let tarball
beforeAll(() => {
  tarball = packInto(join(scratch, 'package'))
})

let count = 0
function follow(text) {
  const folder = join(scratch, `reader-${count++}`)
  cpSync(tarball, join(folder, basename(tarball)))
  return followGuide(text, folder)
}

test.each(GUIDES)('%s works as printed', (page) => follow(pageText(page)))

test('the README works as printed, from where it starts a project', () => {
  const [, text] = /(```sh\nmkdir hello.*)\n## How it compares/s.exec(pageText('README.md'))
  return follow(text)
})

test.each([
  ['a command fails', '```sh\nfalse\ntrue\n```'],
  ['the output differs', '```console\n$ printf "a\\nb"\na\n```'],
  ['a block is not run', 'Write this:\n\n```ts\n1\n```'],
])('a guide fails if %s', (_, text) => expect(follow(text)).rejects.toThrow())
