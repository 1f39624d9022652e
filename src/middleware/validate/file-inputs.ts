// A browser sends a file without a name where none was chosen. workerd and older Deno make that an
// empty text, and older Bun gives no empty file a name, so only the body itself tells.
import { MULTIPART, mediaType } from '../../http/media-type.ts'
import { peekBody } from '../../http/peek-body.ts'

type Entry = [name: string, value: FormDataEntryValue]

const NAMELESS_FILE = /; ?name="([^"\r\n]{0,500})"; ?filename=""/gi
// Longer than any match, so that none is lost between two chunks.
const OVERLAP = 1024

const isEmpty = ([, value]: Entry): boolean =>
  (typeof value === 'string' ? value.length : value.size) === 0

export async function withoutEmptyFileInputs(form: FormData, request: Request): Promise<Entry[]> {
  const entries = [...form]
  if (mediaType(request) !== MULTIPART || !entries.some(isEmpty)) return entries
  const names = new Set<string | undefined>()
  const decoder = new TextDecoder()
  let text = ''
  for await (const chunk of peekBody(request)) {
    text = text.slice(-OVERLAP) + decoder.decode(chunk, { stream: true })
    for (const [, name] of text.matchAll(NAMELESS_FILE)) names.add(name)
  }
  return entries.filter((entry) => !(isEmpty(entry) && names.has(entry[0])))
}
