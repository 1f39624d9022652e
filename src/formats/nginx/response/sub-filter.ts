// `sub_filter`: replaces text in a response's body while it streams.

import { editHeaders } from '../../../http/copy-response.ts'
import { lowerCaseAscii } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { ownList } from '../config/block.ts'
import { type DirectiveTypes, setting } from '../config/loader.ts'
import type { Settings } from '../config/settings.ts'
import type { NginxScope } from '../scope.ts'
import { parseFlag } from '../syntax/values.ts'
import { fill, fillAsMarkup } from '../variables/template.ts'
import { isAmong, isMarkup, typeList } from './content-type.ts'
import { toUint8Array } from './status.ts'

/** A filled-in filter. `from` is in lower case, since the search ignores case. */
interface Pair {
  from: string
  to: string
}

export const SUB_FILTER_DIRECTIVES: DirectiveTypes = {
  sub_filter: {
    args: [2, 2],
    load({ args: [from = '', to = ''] }, block, { variables }) {
      if (from === '') rejectRule('it searches for nothing: write the text to replace')
      const filter = { from: variables.parse(from), to: variables.parse(to) }
      ownList(block, 'subFilters').push(filter)
    },
  },
  sub_filter_once: setting('replacesOnce', parseFlag),
  sub_filter_types: typeList('subFilterTypes'),
}

export const filtersType = ({ subFilters, subFilterTypes }: Settings, type: string): boolean =>
  subFilters !== undefined && isAmong(subFilterTypes, type)

export function applySubFilters(scope: NginxScope, response: Response): Response {
  const { settings } = scope.block
  const type = response.headers.get('content-type') ?? ''
  if (!filtersType(settings, type) || response.status === 101 || response.status === 206)
    return response
  if (response.headers.has('content-encoding')) return response
  const fillReplacement = isMarkup(type) ? fillAsMarkup : fill
  const pairs = (settings.subFilters ?? [])
    .map(({ from, to }) => ({
      from: lowerCaseAscii(fill(from, scope)),
      to: fillReplacement(to, scope),
    }))
    .filter(({ from }) => from !== '')

  const copy = editHeaders(response, (headers) => {
    for (const name of ['content-length', 'etag', 'last-modified', 'accept-ranges'])
      headers.delete(name)
  })
  const { body, status, headers } = copy
  if (!body) return copy
  return new Response(body.pipeThrough(replacing(pairs, settings.replacesOnce)), {
    status,
    headers,
  })
}

function replacing(all: Pair[], replacesOnce: boolean): TransformStream<Uint8Array, Uint8Array> {
  let pairs = all
  // The end of a chunk is held back, because a match may go on in the next chunk.
  let held = ''

  function replace(text: string, isLast: boolean): Uint8Array {
    const lower = lowerCaseAscii(text)
    const longest = Math.max(1, ...pairs.map(({ from }) => from.length))
    const limit = isLast ? text.length : text.length - longest + 1
    let hits = pairs.map((pair) => ({ pair, at: lower.indexOf(pair.from) }))
    let output = ''
    let end = 0
    for (;;) {
      for (const hit of hits)
        if (hit.at >= 0 && hit.at < end) hit.at = lower.indexOf(hit.pair.from, end)
      hits = hits.filter(({ at }) => at >= 0 && at < limit)
      if (hits.length === 0) break
      const first = hits.reduce((best, hit) => (hit.at < best.at ? hit : best))
      output += text.slice(end, first.at) + first.pair.to
      end = first.at + first.pair.from.length
      if (!replacesOnce) continue
      pairs = pairs.filter((pair) => pair !== first.pair)
      first.at = -1
    }
    held = text.slice(Math.max(end, limit))
    return toUint8Array(output + text.slice(end, Math.max(end, limit)))
  }

  return new TransformStream({
    transform(chunk, controller) {
      const output = replace(held + toByteString(chunk), false)
      if (output.length > 0) controller.enqueue(output)
    },
    flush(controller) {
      if (held) controller.enqueue(replace(held, true))
    },
  })
}

function toByteString(chunk: Uint8Array): string {
  let text = ''
  // A call can take only so many arguments.
  for (let at = 0; at < chunk.length; at += 8192)
    text += String.fromCharCode(...chunk.subarray(at, at + 8192))
  return text
}
