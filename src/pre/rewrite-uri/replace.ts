// `uri_substring` and `path_regexp`, which edit the percent-encoded text.
import { aString, demand } from '../../config/expectations.ts'
import { checkOptions } from '../../config/options.ts'
import type { LinkContext } from '../../router/link.ts'
import { decodeLeniently } from '../../url/decode.ts'
import { decodeOnly, percentEncode } from '../../url/escape.ts'
import { canonicalPath } from '../../url/path.ts'
import { aRegex, compileRegex } from '../shared/regex.ts'
import { replaceAll } from '../shared/replacement.ts'
import { withinLimit, writePath } from '../shared/target.ts'
import { cleanedFor } from './strip.ts'
import {
  checkPathText,
  compileReplacement,
  fill,
  inPath,
  inQuery,
  parseTemplate,
  type Setup,
} from './template.ts'
import type { Operation, RegexpReplacement, SubstringReplacement } from './types.ts'

const insideEscape = (text: string, at: number): boolean =>
  /%[\da-f]{2}/i.test(text.slice(Math.max(0, at - 2), at + 2))

/** Replaces up to `limit` occurrences. Half an escape is not one. */
function replaceText(
  c: LinkContext,
  text: string,
  find: string,
  replacement: string,
  limit: number,
): string {
  let result = ''
  let copied = 0
  let left = limit
  for (
    let at = text.indexOf(find);
    find && at >= 0 && left > 0;
    at = text.indexOf(find, Math.max(copied, at + 1))
  ) {
    if (insideEscape(text, at) || insideEscape(text, at + find.length)) continue
    result = withinLimit(c, result + text.slice(copied, at) + replacement)
    copied = at + find.length
    left--
  }
  return result + text.slice(copied)
}

export function replaceSubstring(entry: SubstringReplacement, setup: Setup): Operation {
  checkOptions('rewriteUri uri_substring', entry, {
    find: aString,
    replace: aString,
    limit: [Number.isInteger, 'a whole number'],
  })
  const { find, replace = '', limit = 0 } = entry
  demand('rewriteUri uri_substring find', find, aString)
  const wanted = parseTemplate(find.replace(/[^\0-~]+/g, percentEncode), setup)
  const replacement = parseTemplate(replace, setup)
  checkPathText(replacement, 'rewriteUri uri_substring replace', replace)
  const most = limit > 0 ? limit : Infinity

  return (scope) => {
    if (!find) return
    const { c } = scope
    const inThePath = decodeOnly(fill(wanted, scope, inPath), /[\w.~-]/)
    const path = replaceText(
      c,
      cleanedFor(inThePath, c.path),
      inThePath,
      fill(replacement, scope, inPath),
      most,
    )
    const query = replaceText(
      c,
      c.search.slice(1),
      fill(wanted, scope, inQuery),
      fill(replacement, scope, inQuery),
      most,
    )
    writePath(c, path)
    c.search = `?${query}`
  }
}

/** Decodes all but the escapes of `%`, `/` and `\`, whose meaning would change. */
const decodeSafely = (path: string): string =>
  decodeLeniently(path.replace(/%(25|2F|5C)/g, '%25$1'))

export function replaceRegexp(entry: RegexpReplacement, setup: Setup): Operation {
  const subject = 'rewriteUri path_regexp'
  checkOptions(subject, entry, { find: aRegex, replace: aString })
  demand(`${subject} find`, entry.find, aRegex)
  const regex = compileRegex(entry.find, { subject, engine: setup.engine, forPath: true })
  const replacement = compileReplacement(entry.replace ?? '', regex, setup, inPath)

  return (scope) => {
    const { c } = scope
    const parts = replacement(scope)
    const path = replaceAll(c, c.path, regex, parts)
    // As in Caddy, a pattern that tore an escape apart is run on the decoded path instead.
    writePath(c, canonicalPath(path) ? path : replaceAll(c, decodeSafely(c.path), regex, parts))
  }
}
