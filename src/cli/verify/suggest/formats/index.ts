// Writes suggested redirects in a platform's format. To add a format, write a `RuleWriter`
// (redirect.ts) and put it into `WRITERS`.
import { basename } from 'node:path'
import { fail } from '../../../errors.ts'
import { CSV } from './csv.ts'
import { HTACCESS } from './htaccess.ts'
import { NETLIFY_TOML, REDIRECTS_FILE } from './netlify.ts'
import { NGINX } from './nginx.ts'
import type { RuleWriter } from './redirect.ts'
import { VERCEL_JSON } from './vercel.ts'

const WRITERS = [REDIRECTS_FILE, CSV, VERCEL_JSON, NETLIFY_TOML, HTACCESS, NGINX]

/** Configs whose extension would select the format of another platform. */
const OTHER_CONFIG =
  /(?:vercel|wrangler)\.toml$|(?:httpd|apache2?)\.conf$|(?:caddy|wrangler|preroute|package)\.json$/

/** Returns the writer for the format that a file's name implies, or stops the command. */
export function findWriter(path: string): RuleWriter {
  const name = basename(path).toLowerCase()
  const writer = WRITERS.find(({ fileName }) => fileName.test(name))
  if (writer && !OTHER_CONFIG.test(name)) return writer
  const examples = WRITERS.map(({ example }) => example).join(', ')
  return fail(
    `--suggest ${path}: the name implies no format that can be written. End it in one of ${examples}`,
  )
}
