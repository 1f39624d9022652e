// The flags `E` and `CO`, which set a variable and a cookie.
import { escapeBytes } from '../../../../url/bytes.ts'
import type { Context } from '../../config/context.ts'
import { type ApacheRequest, setEnv } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { splitOnce } from '../../syntax/words.ts'
import type { Flags } from './flags.ts'
import { parseTemplate } from './template.ts'

export function parseSideEffects(
  flags: Flags,
  context: Context,
  directive: Directive,
): (r: ApacheRequest) => void {
  const parse = (text: string) => parseTemplate(text, context, directive)
  const variables = flags.env.map(parse)
  // The fields are split before they are filled in, so that the request's text cannot add one.
  const cookies = flags.cookies.map((text) =>
    (text.startsWith(';') ? text.slice(1).split(';') : text.split(/:(?![^{]*\})/))
      .filter(Boolean)
      .map(parse),
  )
  return (r) => {
    for (const template of variables) {
      const { text, masked } = template(r)
      const [name, value = ''] = splitOnce(text, ':')
      if (name.startsWith('!')) setEnv(r, name.slice(1), undefined)
      else setEnv(r, name, value, text !== masked)
    }
    for (const fields of cookies) {
      setCookie(
        r,
        fields.map((field) => escapeBytes(field(r).text, /[^ -~]|;/g, 'upper')),
      )
    }
  }
}

function setCookie(r: ApacheRequest, fields: string[]): void {
  const [
    name = '',
    value,
    domain,
    minutes,
    path = '/',
    secure = '',
    httpOnly = '',
    sameSite = '0',
  ] = fields
  r.cookies ??= new Map()
  if (domain === undefined || r.cookies.has(name)) return
  const parts = [`${name}=${value}`, `path=${path}`, `domain=${domain}`]
  const lifetime = parseInt(minutes ?? '', 10)
  if (lifetime) parts.push(`expires=${new Date(Date.now() + lifetime * 60_000).toUTCString()}`)
  if (/^(?:true|1|secure)$/i.test(secure)) parts.push('secure')
  if (/^(?:true|1|httponly)$/i.test(httpOnly)) parts.push('HttpOnly')
  if (!/^(?:false|0)$/i.test(sameSite)) parts.push(`SameSite=${sameSite}`)
  r.cookies.set(name, parts.join('; '))
}
