import { REDIRECT_CODES } from '../../http/redirect.ts'
import { originOf } from '../../http/request-line.ts'
import { cloudflareSource, namesOf, netlifySource } from './source.ts'
import { parseTarget } from './target.ts'
import { type Dialect, type FileRule, refuse, type Source } from './types.ts'

type Parsed = Pick<FileRule, 'target' | 'status' | 'forced'> & { source: Source }

function statusIn(token: string, allowed: readonly number[]): number {
  const status = allowed.find((code) => String(code) === token)
  return (
    status ?? refuse(`"${token}" is no status of this dialect: use one of ${allowed.join(', ')}`)
  )
}

function cloudflareLine(tokens: string[]): Parsed {
  const [from = '', to = '', code = '302'] = tokens
  if (tokens.length < 2 || tokens.length > 3) refuse('write "source target" and perhaps a status')
  if (code.endsWith('!')) {
    refuse('"!" is Netlify\'s; on Cloudflare every rule is forced, so leave it out')
  }
  if (/^http:/i.test(to)) refuse('Cloudflare takes no http:// target: use https://')
  const source = cloudflareSource(from)
  const target = parseTarget(to, namesOf(source))
  const status = statusIn(code, [200, ...REDIRECT_CODES])
  // Cloudflare rewrites to the target's path alone.
  if (status === 200) target.query = undefined
  return { source, target, status, forced: true }
}

function netlifyLine([from = '', ...rest]: string[]): Parsed {
  const isPair = (token: string): boolean => /^[^/=]+=/.test(token)
  const pairs = rest.splice(
    0,
    rest.findIndex((token) => !isPair(token)),
  )
  // `/app/* 200` stands for `/app/* /app/:splat 200`.
  if (/^200!?$/.test(rest[0] ?? '') && from.endsWith('/*')) {
    rest.unshift(`${from.slice(0, -1)}:splat`)
  }
  const [to, code = '301', extra] = rest
  if (!to || isPair(to)) refuse('write "source target" and perhaps a status')
  if (isPair(code) || isPair(extra ?? '')) {
    refuse(
      'conditions such as Country, Language, Role and Cookie are not supported: write a step for them',
    )
  }
  if (extra) refuse(`"${extra}" follows the status: remove it, or start a comment with "#"`)
  const source = netlifySource(from, pairs)
  const target = parseTarget(to, namesOf(source))
  const status = statusIn(code.replace(/!$/, ''), [200, ...REDIRECT_CODES, 404, 410])
  return { source, target, status, forced: code.endsWith('!') }
}

/** Reads one line that is not blank and has no comment. Throws a LineError for a bad one. */
export function parseLine(text: string, order: number, dialect: Dialect): FileRule {
  if (text.includes('\uFFFD')) refuse('it has bytes that are not UTF-8: save the file as UTF-8')
  const tokens = text.split(/\s+/)
  const { source, target, status, forced } =
    dialect === 'cloudflare' ? cloudflareLine(tokens) : netlifyLine(tokens)
  const { origin, shapes, query } = source
  const leavesSite = target.origin && target.origin !== (origin && originOf(origin))
  if (leavesSite && !REDIRECT_CODES.includes(status)) {
    refuse(
      `status ${status} cannot serve another origin: add a route with proxy() from preroute/proxy`,
    )
  }
  return { order, text, origin, shapes, query, target, status, forced }
}
