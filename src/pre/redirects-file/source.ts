import { decodeFormText } from '../../url/decode.ts'
import { configuredOrigin } from '../../url/origin.ts'
import { canonicalPath } from '../../url/path.ts'
import { hasLiteralStar, type Piece, refuse, type Source, SPLAT } from './types.ts'

const canonical = (path: string): string => {
  if (/[?#]/.test(path)) {
    refuse(
      'a source is a path without "?" or "#"; only Netlify matches a query, as in "/a id=:id /b"',
    )
  }
  return canonicalPath(path) ?? refuse('write "%" as "%25"')
}

/** Splits at each match of `placeholder`, whose one group is `*` or `:name`. */
function piecesOf(path: string, placeholder: RegExp): Piece[] {
  if (!placeholder.test(path)) return [path]
  return path
    .split(placeholder)
    .map((piece, i) => (i % 2 === 0 ? piece : { name: piece === '*' ? SPLAT : piece.slice(1) }))
    .filter(Boolean)
}

const namesIn = (pieces: Piece[]): string[] =>
  pieces.flatMap((piece) => (typeof piece === 'string' ? [] : piece.name))

/** The names that the rule's target may use. */
export function namesOf({ shapes, query }: Source): string[] {
  const names = namesIn([...(shapes[0] ?? []), ...query.map(({ value }) => value)])
  if (new Set(names).size < names.length) refuse('use one splat at most, and each placeholder once')
  // Netlify's `/*.txt` has no splat, but its target may name one. `check` reports such a rule.
  return hasLiteralStar(shapes[0] ?? []) ? [...names, SPLAT] : names
}

function refuseNamedSplat(path: string): void {
  if (/:splat\b/.test(path)) refuse('write "*" in the source, and ":splat" in the target')
}

export function cloudflareSource(text: string): Source {
  if (/^[a-z]+:\/\//i.test(text)) {
    refuse('on Cloudflare a source is a path; only Netlify takes a URL')
  }
  const path = canonical(text)
  refuseNamedSplat(path)
  return { origin: undefined, shapes: [piecesOf(path, /(\*|:[A-Za-z]\w*)/)], query: [] }
}

export function netlifySource(text: string, pairs: string[]): Source {
  const [, written, rest = ''] = /^([a-z]+:\/\/[^/]*)?(.*)$/i.exec(text) ?? []
  if (!written && !rest.startsWith('/')) refuse('start the source with "/" or "https://"')
  const origin =
    written && (configuredOrigin(written) ?? refuse('write the host of the source out'))
  const [scheme = '', host = ''] = origin ? origin.split('://') : []
  // Netlify takes a "#" here, and then never sees one. `check` reports such a rule.
  const path = canonical(rest.replaceAll('#', '%23')).replace(/(?<=.)\/$/, '')
  refuseNamedSplat(path)
  if (/^\/\.netlify(\/|$)/.test(path)) refuse('Netlify reserves /.netlify: use another source')
  if (/\/:(?![A-Za-z_][\w-]*(\/|$))/.test(path)) {
    refuse('on Netlify a placeholder is a whole segment, like "/:id"')
  }
  return {
    origin: origin ? { scheme, host } : undefined,
    shapes: netlifyShapes(path),
    query: pairs.map(queryPair),
  }
}

/** A star that ends a segment is a splat, and the slash before it is optional. */
function netlifyShapes(path: string): Piece[][] {
  const parse = (text: string): Piece[] => piecesOf(text, /(\*(?=\/|$)|(?<=\/):[\w-]+)/)
  const [, before, slash, after] = /^(.*?)(\/?)\*(\/.*|$)/.exec(path) ?? []
  if (after === undefined) return [parse(path)]
  return [parse(`${before}/*${after}`), parse(slash ? before + after || '/' : path)]
}

function queryPair(text: string): Source['query'][number] {
  const [, key = '', name, value = ''] = /^([^=]+)=(?::([A-Za-z_][\w-]*)$|(.*))/.exec(text) ?? []
  return { key: decodeFormText(key), value: name ? { name } : decodeFormText(value) }
}
