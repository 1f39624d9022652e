// `ProxyPassReverse` and its kin, which map the URLs and cookies of an upstream's response to this site.
import type { Context, DirectiveParser, Directives } from '../config/context.ts'
import type { ReverseMapping } from '../config/settings.ts'
import { ownUrl } from '../request/inserted-text.ts'
import { originOfUrl } from '../request/paths.ts'
import type { ApacheRequest } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'

function addMapping({ section }: Context, mapping: ReverseMapping): void {
  section.reverseMappings ??= []
  section.reverseMappings.push(mapping)
}

const cookieMapping =
  (part: 'path' | 'domain'): DirectiveParser =>
  (args, context) => {
    const [from, publicText = ''] = takeWords(
      args,
      2,
      3,
      'ProxyPassReverseCookiePath /internal /public',
    )
    addMapping(context, { part, upstreamTexts: () => [from], publicText })
  }

export const REVERSE_DIRECTIVES: Directives = {
  proxypassreverse(args, context) {
    const { location, load } = context
    const words = takeWords(
      args,
      location ? 1 : 2,
      3,
      'ProxyPassReverse /api/ http://localhost:3000/',
    )
    const ownPath = typeof location === 'string' ? location : '/'
    const [publicText, url = ''] = words.length === 1 ? [ownPath, ...words] : words
    const origin = originOfUrl(url)
    const upstreamTexts = (): string[] =>
      (load.balancers.get(origin.toLowerCase().replace('balancer://', '')) ?? [origin]).map(
        (member) => member + url.slice(origin.length),
      )
    addMapping(context, { part: 'url', upstreamTexts, publicText })
  },
  proxypassreversecookiepath: cookieMapping('path'),
  proxypassreversecookiedomain: cookieMapping('domain'),
}

export function mapResponseBack(r: ApacheRequest, headers: Headers): void {
  const mappings = r.sections.flatMap(({ reverseMappings }) => reverseMappings ?? [])
  /** Returns the first mapping's public text, and the part of the value after the upstream's text. */
  function findMapping(wanted: string, value: string): [string, string] | undefined {
    for (const { part, upstreamTexts, publicText } of mappings) {
      const start =
        part === wanted ? upstreamTexts().find((text) => value.startsWith(text)) : undefined
      if (start !== undefined) return [publicText, value.slice(start.length)]
    }
    return undefined
  }

  for (const name of ['location', 'content-location', 'uri']) {
    const url = findMapping('url', headers.get(name) ?? '')?.join('')
    if (url !== undefined) headers.set(name, url.startsWith('/') ? ownUrl(r, url) : url)
  }
  if (mappings.every(({ part }) => part === 'url')) return
  const cookies = headers.getSetCookie()
  headers.delete('set-cookie')
  for (const cookie of cookies) {
    const mapped = cookie.replace(/(?<=; *(path|domain)=)[^;]*/gi, (value, part: string) => {
      return findMapping(part.toLowerCase(), value)?.[0] ?? value
    })
    headers.append('set-cookie', mapped)
  }
}
