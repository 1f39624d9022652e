// The core's `ErrorDocument`. request/errors.ts sends the document.
import { bytesToText } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type Directives, listDirective } from '../config/context.ts'
import type { ErrorDocument } from '../config/settings.ts'
import type { Reader } from '../expressions/variables.ts'
import { splitPieces } from '../expressions/words.ts'
import { MASK, refuseEscape } from '../request/inserted-text.ts'
import type { ApacheRequest } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'

export const ERROR_DIRECTIVES: Directives = {
  errordocument(args, context, directive) {
    const [status, target = ''] = takeWords(args, 2, 2, 'ErrorDocument 404 /404.html')
    if (!/^[3-5]\d\d$/.test(status))
      rejectRule(`"${status}" is no error status: write one like 404`)
    const kind = kindOfDocument(target)
    // A redirect would hide the 401, so that no browser asks for the password. Apache ignores it too.
    if (kind === 'url' && status === '401') return
    const document = {
      kind,
      read: documentReader(kind, target),
      rule: listDirective(context, directive),
    }
    context.section.errorDocuments ??= new Map()
    context.section.errorDocuments.set(Number(status), document)
  },
}

function kindOfDocument(target: string): ErrorDocument['kind'] {
  if (target.toLowerCase() === 'default') return 'default'
  if (target.includes(' ')) return 'text'
  if (target.startsWith('/')) return 'path'
  return /^[a-z][a-z\d+.-]*:/i.test(target) ? 'url' : 'text'
}

/** Fills in the variables and groups of a document's text or URL, so that they stay text in it. */
function documentReader(kind: ErrorDocument['kind'], target: string): Reader {
  const pieces = splitPieces(target)
  const join = (r: ApacheRequest, convert: (value: string) => string): string =>
    pieces.map((piece) => (typeof piece === 'string' ? piece : convert(piece(r)))).join('')
  const escapeHtml = (value: string): string =>
    value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
  if (kind === 'text') return (r) => bytesToText(join(r, escapeHtml))
  return (r) => {
    const text = join(r, (value) => value)
    refuseEscape(r, { text, masked: join(r, (value) => MASK.repeat(value.length)) })
    return text
  }
}

export function errorDocumentFor(r: ApacheRequest, status: number): ErrorDocument | undefined {
  const section = r.sections.findLast(({ errorDocuments }) => errorDocuments?.has(status))
  const document = section?.errorDocuments?.get(status)
  return document?.kind === 'default' ? undefined : document
}
