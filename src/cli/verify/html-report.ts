// Renders the result of `verify` for `--html`. The report is one self-contained page that loads
// nothing and has no script, so it can be sent by email.

import { html, raw } from '../../handlers/respond/html.ts'
import type { Markup } from '../../handlers/respond/markup.ts'
import { STYLE } from '../../inspect/pages/style.ts'
import { escapeControls, formatCount } from '../terminal.ts'
import { type FolderGroup, groupByFolder, sumVisits } from './folder-groups.ts'
import { FAULTS, type Fault, type Hop, type Verdict } from './follow.ts'
import {
  abbreviateHops,
  describeLinkingPages,
  describeReading,
  describeSuggestions,
  FAULT_TEXTS,
  formatNumber,
  listVerdicts,
  type Result,
  VERDICT_LABELS,
} from './result.ts'
import { isFault, type Miss } from './tally.ts'

/** The limit for each kind of fault, which keeps the page small and quick to open. */
const MAX_ROWS = 2000

/** The rows after these are folded into a `<details>` element. */
const UNFOLDED_ROWS = 12
const UNFOLDED_ROWS_PER_FOLDER = 5

const REPORT_STYLE = `
h1 { font-size: 28px; margin: 2px 0 4px }
.bar { display: flex; gap: 2px; height: 12px; margin-bottom: 16px; border-radius: 6px; overflow: hidden }
.bar i { min-width: 4px; background: currentColor }
.counts { display: flex; flex-wrap: wrap; gap: 12px 36px }
.counts b { display: block; font-size: 22px; line-height: 1.2; font-variant-numeric: tabular-nums }
.counts a { color: inherit; text-underline-offset: 3px }
.notes { margin-top: 14px; padding-top: 12px; border-top: 1px solid var(--line); font-size: 14px; overflow-wrap: anywhere }
section h2 { margin-bottom: 2px; font-size: 17px; letter-spacing: 0; text-transform: none }
.misses { margin-top: 12px }
details .misses { margin-top: 0 }
.misses li { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0 16px; padding: 7px 0; border-top: 1px solid var(--line) }
.visited .misses li { grid-template-columns: 64px minmax(0, 1fr) }
.visits { text-align: right; font-variant-numeric: tabular-nums; font-weight: 600 }
.misses code { display: block }
.misses code + code { padding-left: 2ch; text-indent: -2ch }
.misses small { font: 600 12px var(--mono); white-space: nowrap }
.misses .detail { padding-left: 2ch; font-size: 14px }
.misses .detail code { display: inline; padding: 0 }
.misses .detail b { margin-right: 4px; padding: 0 6px; border: 1px solid; border-radius: 5px; font-size: 12px }
h3 { margin: 20px 0 -6px; font-size: 15px }
h3 span { font-weight: 400 }
summary { padding: 8px 0; border-top: 1px solid var(--line); color: var(--accent); cursor: pointer }
@media print { body { background: none } li { break-inside: avoid } }
`

/** Renders the whole page: a headline, a summary, and a section for each kind of fault. */
export function renderReport(result: Result): string {
  const { list, against, misses } = result
  const showsVisits = misses.some(({ visits }) => visits > 1)
  const title = formatTitle(result)
  return String(html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${raw(STYLE + REPORT_STYLE)}</style>
<header>
  <p class="quiet">${result.unit === 'link' ? "Do the site's links arrive?" : 'Do the old URLs still arrive?'}</p>
  <h1>${title}</h1>
  <p class="quiet"><code>${escapeControls(list)}</code> against <code>${escapeControls(against)}</code>, on ${new Date().toISOString().slice(0, 10)}</p>
</header>
<main class="${showsVisits ? 'visited' : ''}">
${renderSummary(result)}
${FAULTS.map((kind) => renderFaultSection(kind, result, showsVisits))}
</main>
</html>
`)
}

function formatTitle({ total, unit, counts, unjudged, unreadable }: Result): string {
  const faultCount = FAULTS.reduce((sum, kind) => sum + (counts[kind] ?? 0), 0)
  if (faultCount === 0 && unjudged > 0) {
    return `${formatNumber(unjudged)} of ${formatCount(total, unit)} could not be judged`
  }
  if (faultCount === 0 && unreadable > 0) {
    return `${formatCount(total, unit)} passed, but ${formatCount(unreadable, unit === 'link' ? unit : 'line')} could not be read`
  }
  if (faultCount === 0) return `Nothing wrong in ${formatCount(total, unit)}`
  const verb = faultCount === 1 ? 'needs' : 'need'
  return `${formatNumber(faultCount)} of ${formatCount(total, unit)} ${verb} attention`
}

/** Renders a bar that shows the share of each verdict, then the counts and the notes. */
function renderSummary(result: Result): Markup {
  const { counts } = result
  const notes = [...describeReading(result), ...result.notes]
  const verdicts = listVerdicts(counts)
  const barSegments = verdicts.map(
    (verdict) => html`<i class="${verdictClass(verdict)}" style="flex: ${counts[verdict]}"></i>`,
  )
  const noteItems = notes.map((note) => html`<li>${escapeControls(note)}.</li>`)
  return html`<section>
  <div class="bar" aria-hidden="true">${barSegments}</div>
  <div class="counts">${verdicts.map((verdict) => renderCount(verdict, counts[verdict] ?? 0))}</div>
  <ul class="notes quiet">${noteItems}</ul>
</section>`
}

/** Renders one count. The label of a fault links to its section. */
function renderCount(verdict: Verdict, count: number): Markup {
  const text = VERDICT_LABELS[verdict]
  const label = isFault(verdict) ? html`<a href="#${verdict}">${text}</a>` : text
  return html`<p><b class="${verdictClass(verdict)}">${formatNumber(count)}</b>${label}</p>`
}

/** Renders the misses of one kind. If there are none it returns false, which `html` leaves out. */
function renderFaultSection(kind: Fault, result: Result, showsVisits: boolean): Markup | false {
  const misses = result.misses.filter((miss) => miss.kind === kind)
  if (misses.length === 0) return false
  const { title, meaning } = FAULT_TEXTS[kind]
  const isLinks = result.unit === 'link'
  const describeSize = (some: Miss[]): string =>
    formatCount(some.length, 'URL') +
    (showsVisits ? `, ${formatCount(sumVisits(some), isLinks ? 'link' : 'visit')}` : '')
  const shown = new Set(misses.slice(0, MAX_ROWS))
  const groups = kind === 'lost' ? groupByFolder(misses) : [{ heading: undefined, misses }]

  function renderGroup({ heading, misses: members }: FolderGroup): Markup | false {
    const rows = members.filter((miss) => shown.has(miss))
    const title =
      heading &&
      html`<h3>${escapeControls(heading)} <span class="quiet">· ${describeSize(members)}</span></h3>`
    const unfoldedCount = groups.length === 1 ? UNFOLDED_ROWS : UNFOLDED_ROWS_PER_FOLDER
    return rows.length > 0 && html`${title}${renderRows(rows, unfoldedCount, showsVisits)}`
  }

  const suggestions = describeSuggestions(misses)
  const omittedCount = misses.length - MAX_ROWS
  return html`<section id="${kind}">
  <h2><span class="${verdictClass(kind)}">${title}</span> · ${describeSize(misses)}</h2>
  <p class="quiet">${meaning}${showsVisits && misses.length > 1 && ` The most ${isLinks ? 'linked' : 'visited'} come first.`}</p>
  ${suggestions && html`<p>${suggestions}.</p>`}
  ${groups.map(renderGroup)}
  ${omittedCount > 0 && html`<p class="quiet">${formatNumber(omittedCount)} further ones are not shown.</p>`}
</section>`
}

function renderRows(misses: Miss[], unfoldedCount: number, showsVisits: boolean): Markup {
  const renderList = (some: Miss[]): Markup =>
    html`<ul class="misses">${some.map((miss) => renderMiss(miss, showsVisits))}</ul>`
  const folded = misses.slice(unfoldedCount)
  return html`${renderList(misses.slice(0, unfoldedCount))}
  ${folded.length > 0 && html`<details><summary>${formatNumber(folded.length)} more</summary>${renderList(folded)}</details>`}`
}

function renderMiss(miss: Miss, showsVisits: boolean): Markup {
  const visits = showsVisits && html`<span class="visits">${formatNumber(miss.visits)}×</span>`
  const hops = abbreviateHops(miss.hops).map(renderHop)
  const expected =
    miss.kind === 'misplaced' &&
    html`<code><small class="warn">expected</small> ${escapeControls(miss.expected ?? '')}</code>`
  const note = miss.note && html`<p class="quiet">${escapeControls(miss.note)}</p>`
  return html`<li>${visits}<div>${hops}${expected}${note}${renderDetails(miss)}</div></li>`
}

/** Renders a URL's suggestion, and the pages that link to it. */
function renderDetails(miss: Miss): Markup {
  const { suggestion, suggestionReason = '', linkedFrom } = miss
  const label = suggestion?.sure ? html`<b class="good">sure</b>` : html`<b class="warn">unsure</b>`
  const target =
    suggestion &&
    html`<p class="detail">${label} <code>${escapeControls(suggestion.to)}</code> <span class="quiet">· ${escapeControls(suggestionReason)}</span></p>`
  const pages =
    linkedFrom &&
    html`<p class="detail quiet">Linked from <code>${escapeControls(describeLinkingPages(miss))}</code></p>`
  return html`${target}${pages}`
}

/** Renders one line of a redirect chain. `hop` is undefined for the gap in a shortened chain. */
function renderHop(hop: Hop | undefined, index: number): Markup {
  const arrow = index > 0 && html`<span class="quiet">→</span>&nbsp;`
  const status =
    hop && hop.status > 0 && html` <small class="${statusClass(hop.status)}">${hop.status}</small>`
  return html`<code>${arrow}${escapeControls(hop?.url ?? '…')}${status}</code>`
}

/** The CSS class that colours a verdict. */
function verdictClass(verdict: Verdict): string {
  if (verdict === 'arrived') return 'good'
  if (verdict === 'long-chain' || verdict === 'misplaced') return 'warn'
  return isFault(verdict) ? 'bad' : 'quiet'
}

/** The CSS class that colours an HTTP status. */
function statusClass(status: number): string {
  if (status >= 400) return 'bad'
  return status < 300 ? 'good' : 'quiet'
}
