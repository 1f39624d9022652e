// Writes the `redirects` of a `vercel.json`, with one rule on each line.
import { decodeFormText } from '../../../../url/percent-encoding.ts'
import { PERMANENT } from '../status.ts'
import type { RuleWriter } from './redirect.ts'

/**
 * JSON has no comments, and Vercel refuses unknown keys. So an unsure rule gets a condition that no
 * request meets: the `.invalid` domain is reserved.
 */
export const UNSURE_HOST = 'unsure.invalid'
const NEVER = { type: 'host', value: UNSURE_HOST }

/** A destination has no escape for text that looks like a param or a group. */
const PLACEHOLDER = /\$\d|[/=.-]:[A-Za-z_]/

export const VERCEL_JSON: RuleWriter = {
  fileName: /\.json$/,
  example: 'vercel.json',
  howToEnable: `remove its condition on the host ${NEVER.value}`,
  formatRule({ from, to, isFolder, query, status, sure }) {
    if (PLACEHOLDER.test(to)) return undefined
    const source = from.replace(/[:*+?(){}]/g, '\\$&')
    const conditions = query.map(({ key, encodedValue }) => ({
      type: 'query',
      key,
      value: { eq: decodeFormText(encodedValue) },
    }))
    const has = sure ? conditions : [...conditions, NEVER]
    const rule = {
      // Unlike `:path*`, a group keeps a final slash.
      source: isFolder ? `${source}(.*)` : source,
      destination: isFolder ? `${to}$1` : to,
      ...(status === PERMANENT ? { permanent: true } : { statusCode: status }),
      has: has.length > 0 ? has : undefined,
    }
    return JSON.stringify(rule, null, 1).replace(/\n */g, ' ')
  },
  formatFile: (rules) =>
    `{\n  "redirects": [${rules.map((rule) => `\n    ${rule}`).join(',')}\n  ]\n}\n`,
}
