import { canonicalEscapes, mergeSlashes } from '../../url/path.ts'
import { writePath } from '../shared/target.ts'
import { checkPathText, fill, inPath, parseTemplate, type Setup } from './template.ts'
import type { Operation } from './types.ts'

/** Caddy's cleaning. A canonical path has no dot segments, so only the slashes are left to do. */
export const cleanedFor = (pattern: string, path: string): string =>
  pattern.includes('//') ? path : mergeSlashes(path)

const bytesOf = (encoded: string): string[] => encoded.match(/%..|./g) ?? []

/** A plain character also fits its escape, but an escape fits only itself. Case is ignored. */
function fitsByte(wanted: string, sent = ''): boolean {
  const decodes = wanted.length === 1 && sent.length === 3
  const byte = decodes ? String.fromCharCode(parseInt(sent.slice(1), 16)) : sent
  return wanted.toLowerCase() === byte.toLowerCase()
}

export function strip(end: 'prefix' | 'suffix', text: string, setup: Setup): Operation {
  const template = parseTemplate(text, setup)
  checkPathText(template, `rewriteUri strip_path_${end}`, text)
  return (scope) => {
    const { c } = scope
    const filled = canonicalEscapes(fill(template, scope, inPath))
    const pattern = end === 'prefix' && !filled.startsWith('/') ? `/${filled}` : filled
    const wanted = bytesOf(pattern)
    const sent = bytesOf(cleanedFor(pattern, c.path))
    const start = end === 'prefix' ? 0 : sent.length - wanted.length
    if (wanted.every((byte, i) => fitsByte(byte, sent[start + i]))) {
      sent.splice(start, wanted.length)
    }
    writePath(c, sent.join(''))
  }
}
