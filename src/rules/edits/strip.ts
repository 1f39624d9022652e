import { cleanedFor } from '../../url/decoded-path.ts'
import { canonicalEscapes } from '../../url/path.ts'
import type { Edit } from '../actions/edit.ts'
import { writePath } from '../built-path.ts'
import { fill, inPath, type Template } from '../template.ts'

const bytesOf = (encoded: string): string[] => encoded.match(/%..|./g) ?? []

/** A plain character also fits its escape, but an escape fits only itself. Case is ignored. */
function fitsByte(wanted: string, sent = ''): boolean {
  const decodes = wanted.length === 1 && sent.length === 3
  const byte = decodes ? String.fromCharCode(parseInt(sent.slice(1), 16)) : sent
  return wanted.toLowerCase() === byte.toLowerCase()
}

export function strip(end: 'prefix' | 'suffix', template: Template): Edit {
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
