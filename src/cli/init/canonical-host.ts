// Finds the host to which a site's `.htaccess` sends every request that is not on it, or not on https.
import { splitRewriteWords } from '../../formats/apache/syntax/words.ts'
import type { Layout } from '../site/types.ts'

/** A condition that holds for plain http, or for every host but one. */
const IS_ELSEWHERE = /^%\{(?:HTTPS\} (?:=?off|!=?on)|SERVER_PORT\} \^?80\$?|HTTP_HOST\} !.*)$/i
const ANY_PATH = /^\^?\(?(?:\.\*)?\)?\$?$/
const SAME_PATH = /^https:\/\/([a-z\d][a-z\d.-]*)(?:\/\$1|\/?%\{REQUEST_URI\})$/i

/** Returns undefined unless all such redirects in the top folder's file name the same host. */
export function findCanonicalHost({ sources }: Layout): string | undefined {
  const text = sources.find(({ format }) => format === 'htaccess')?.server?.options.htaccess?.['/']
  const hosts = new Set<string>()
  let conditions: string[] = []
  for (const line of text?.split('\n') ?? []) {
    const [name = '', first = '', second = ''] = splitRewriteWords(line.trim())
    if (/^RewriteCond$/i.test(name)) conditions.push(`${first} ${second}`)
    if (!/^RewriteRule$/i.test(name)) continue
    const host = ANY_PATH.test(first) && SAME_PATH.exec(second)?.[1]
    if (host && conditions.some((condition) => IS_ELSEWHERE.test(condition))) {
      hosts.add(host.toLowerCase())
    }
    conditions = []
  }
  return hosts.size === 1 ? [...hosts][0] : undefined
}
