// Splits a line into its fields, as each platform writes them.

import { cloudflareSource, netlifySource, type Source } from './source.ts'
import { type Dialect, refuse } from './types.ts'

export interface Fields {
  source: Source
  to: string
  /** Undefined for the default. */
  status: string | undefined
  forced: boolean
}

function cloudflareFields(tokens: string[]): Fields {
  const [from = '', to = '', status] = tokens
  if (tokens.length < 2 || tokens.length > 3) refuse('write "source target" and perhaps a status')
  if (status?.endsWith('!')) {
    refuse('"!" is Netlify\'s; on Cloudflare every rule is forced, so leave it out')
  }
  if (/^http:/i.test(to)) refuse('Cloudflare takes no http:// target: use https://')
  return { source: cloudflareSource(from), to, status, forced: true }
}

function netlifyFields([from = '', ...rest]: string[]): Fields {
  const isPair = (token = ''): boolean => /^[^/=]+=/.test(token)
  const pairs = rest.splice(
    0,
    rest.findIndex((token) => !isPair(token)),
  )
  // `/app/* 200` stands for `/app/* /app/:splat 200`.
  if (/^200!?$/.test(rest[0] ?? '') && from.endsWith('/*')) {
    rest.unshift(`${from.slice(0, -1)}:splat`)
  }
  const [to, status, extra] = rest
  if (!to || isPair(to)) refuse('write "source target" and perhaps a status')
  if (isPair(status) || isPair(extra)) {
    refuse(
      'conditions such as Country, Language, Role and Cookie are not supported: write a step for them',
    )
  }
  if (extra) refuse(`"${extra}" follows the status: remove it, or start a comment with "#"`)
  const forced = status?.endsWith('!') ?? false
  return { source: netlifySource(from, pairs), to, status: status?.replace(/!$/, ''), forced }
}

/** Reads one line that is not blank and has no comment. Throws a LineError for a bad one. */
export function fieldsOf(text: string, dialect: Dialect): Fields {
  if (text.includes('\uFFFD')) refuse('it has bytes that are not UTF-8: save the file as UTF-8')
  const tokens = text.split(/\s+/)
  return dialect === 'cloudflare' ? cloudflareFields(tokens) : netlifyFields(tokens)
}
