// What a RewriteRule does when it matches. It only changes `r.filename` and `r.query`, which the
// later rules see. run.ts decides at the end of the list whether that is a redirect or a rewrite.
import type { Action, ActionDescription } from '../../../../rules/actions/action.ts'
import { withinUrlLimit } from '../../../../rules/built-path.ts'
import { traceEvent } from '../../../../rules/passes/trace.ts'
import { escapeBytes } from '../../../../url/bytes.ts'
import type { Context } from '../../config/context.ts'
import { type Expansion, ownUrl, refuseEscape, toHeaderValue } from '../../request/inserted-text.ts'
import { originOfUrl } from '../../request/paths.ts'
import { type ApacheRequest, isRedirect } from '../../request/request.ts'
import type { Directive } from '../../syntax/directives.ts'
import { parseHandler } from '../mime.ts'
import { proxyTargetFor } from '../proxy.ts'
import { subjectOf, urlOfFilename } from './filenames.ts'
import type { Flags } from './flags.ts'
import { parseSideEffects } from './side-effects.ts'
import { type RewriteRun, RewriteStop } from './state.ts'
import { type EscapeGroup, parseTemplate } from './template.ts'

interface RuleEffect {
  target: string
  flags: Flags
  nextNumber: number
  endsList: boolean
}

export function rewriteAction(effect: RuleEffect, context: Context, directive: Directive): Action {
  const { target, flags, nextNumber, endsList } = effect
  const { status, appendsQuery, discardsQuery } = flags
  const isRefusal = status !== undefined && !isRedirect(status)
  const endsInMark = target.endsWith('?')
  const dropsQuery = endsInMark ? !appendsQuery : Boolean(discardsQuery) && !target.includes('?')
  const text = endsInMark && dropsQuery ? target.slice(0, -1) : target
  const template = target === '-' || isRefusal ? undefined : parseTemplate(text, context, directive)
  const escapeGroup = groupEscaper(flags)
  const runSideEffects = parseSideEffects(flags, context, directive)
  const type = flags.type ? parseTemplate(flags.type, context, directive) : undefined
  const handler = flags.handler ? parseHandler(flags.handler, context) : undefined
  // A target that names the request's own host is on this site, and so under its mount.
  const isOnOwnHost = /^[^/]*\/\/[^/]*%\{(?:HTTP_HOST|SERVER_NAME)\}/i.test(target)

  function substitute(r: ApacheRequest, run: RewriteRun, expansion: Expansion): void {
    refuseEscape(r, expansion)
    let url = withinUrlLimit(r.c, expansion.text)
    const origin = originOfUrl(url)
    if (isOnOwnHost && !flags.isProxy) url = origin + r.c.base + url.slice(origin.length)
    if (!origin && !url.startsWith('/')) url = (run.folder ?? '/') + url
    if (flags.discardsPathInfo) r.pathInfo = ''
    if (dropsQuery) r.query = undefined
    else url = splitOffQuery(r, url, flags, endsInMark)

    if (!origin && (status || flags.isProxy)) url = ownUrl(r, urlOfFilename(r, run, url))

    if (originOfUrl(url)) run.redirectStatus = status ?? 302
    if (flags.isProxy) run.toProxy = (built) => proxyTargetFor(built, r.query, context)
    r.filename = url
    r.path = subjectOf(r, run)
    run.isChanged = true
    run.isDiskPath = expansion.masked.startsWith(r.site.root)
    run.skipsEscaping = flags.skipsEscaping === true
  }

  return {
    run(r: ApacheRequest): undefined {
      const run = r.rewriteRun as RewriteRun
      const expansion = template?.(r, escapeGroup)
      if (expansion && !flags.allowsQuestionMark && hasInsertedMark(expansion)) {
        traceEvent(r, () => 'A "?" from the request would start the query, so it gets 403')
        throw new RewriteStop(403)
      }
      runSideEffects(r)
      if (isRefusal) throw new RewriteStop(status)
      if (expansion) substitute(r, run, expansion)
      if (type) r.forcedType = toHeaderValue(type(r).text).toLowerCase()
      if (handler !== undefined) r.forcedHandler = handler
      if (flags.passesThrough) run.isChanged = run.passesThrough = true
      else if (flags.isEnd) r.hasRewritingEnded = true
      run.isOver = endsList
      run.nextNumber = nextNumber
      if (endsList || !flags.maxRounds || ++run.rounds < flags.maxRounds) return
      throw new RewriteStop(500)
    },
    describe: () => describe(effect),
  }
}

function describe({ target, flags: { status, isProxy } }: RuleEffect): ActionDescription {
  if (status && !isRedirect(status)) return { kind: 'answer', status }
  if (isProxy) return { kind: 'proxy' }
  if (target === '-') return { kind: 'pass' }
  if (!status && !originOfUrl(target)) return { kind: 'rewrite', status: 200 }
  return { kind: 'redirect', status: status ?? 302, isOpen: /[$%][\d{]/.test(target) }
}

/** Whether the first `?` came from the request, where it was a `%3F` in the path. */
function hasInsertedMark({ text, masked }: Expansion): boolean {
  const index = text.indexOf('?')
  return index >= 0 && masked[index] !== '?'
}

/** Moves the target's query to `r.query`, and returns the rest. */
function splitOffQuery(r: ApacheRequest, url: string, flags: Flags, endsInMark: boolean): string {
  if (flags.discardsQuery) r.query = undefined
  const index = flags.splitsAtLastMark || endsInMark ? url.lastIndexOf('?') : url.indexOf('?')
  if (index < 0) return url
  const own = url.slice(index + 1)
  const query = flags.appendsQuery ? (own ? `${own}&${r.query ?? ''}` : r.query) : own
  r.query = query ? withinUrlLimit(r.c, query.replace(/&$/, '')) : undefined
  return url.slice(0, index)
}

function groupEscaper(flags: Flags): EscapeGroup | undefined {
  const { escapedBytes, escapesOnlyControls, keptBytes = '', keepsSpacesFromPlus } = flags
  if (escapedBytes === undefined && !escapesOnlyControls) return undefined
  const isEscaped = (byte: string): boolean => {
    if (escapesOnlyControls && (byte <= ' ' || byte === '\x7f')) return true
    return escapedBytes ? escapedBytes.includes(byte) : !escapesOnlyControls
  }
  return (group) =>
    group.replace(/\W/g, (byte) => {
      if (!isEscaped(byte) || keptBytes.includes(byte)) return byte
      return byte === ' ' && !keepsSpacesFromPlus ? '+' : escapeBytes(byte, /\W/g, 'lower')
    })
}
