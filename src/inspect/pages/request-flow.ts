// Renders an explanation for the inspector, as a timeline: the request, each step, and the outcome.
import { html } from '../../handlers/respond/html.ts'
import type { Markup } from '../../handlers/respond/markup.ts'
import { formatRequestLine } from '../../http/request.ts'
import type { ExplainedPass } from '../../rules/passes/trace.ts'
import { changesRequest, type ExplainedStep, type Explanation } from '../explanation.ts'
import { renderChanges } from './changes.ts'

export function renderRequestFlow(explanation: Explanation): Markup {
  const { request, steps, status, reason, params = {}, nearest = [], middleware } = explanation
  const paramLines = Object.entries(params).map(
    ([name, value]) => html`<code>${name} = ${JSON.stringify(value)}</code>`,
  )
  const nearestLines = nearest.map(({ method, pattern }) => html`<code>${method} ${pattern}</code>`)
  return html`<ol class="flow">
    <li class="acted"><b>Request</b><code>${formatRequestLine(request)}</code></li>
    ${steps.map(renderStep)}
    <li class="acted" id="outcome"><b class="${statusClassOf(status)}">${status}</b> <b>${reason}</b>${paramLines}
      ${middleware.length > 0 && html`<p class="quiet">Middleware: ${middleware.join(', ')}</p>`}
      ${nearest.length > 0 && html`<p class="quiet">Similar routes:</p>${nearestLines}`}</li>
  </ol>`
}

/** A step that changed the request or responded is highlighted. Any other step is greyed out. */
function renderStep(step: ExplainedStep): Markup {
  const { name, before, after, rule, answered, passes } = step
  if (passes) return html`<li class="acted"><b>${name}</b>${passes.map(renderPass)}</li>`
  const changed = changesRequest(step)
  if (!changed && !answered) return html`<li class="quiet">${name} · ${rule ?? 'no change'}</li>`
  return html`<li class="acted"><b>${name}</b>${answered && ' responds'}
    ${rule && html`<code class="quiet">${rule}</code>`}${changed && renderChanges(before, after)}</li>`
}

const renderPass = ({ url, events }: ExplainedPass, index: number): Markup =>
  html`<code>Pass ${index + 1}: ${url}</code>
    ${events.map((event) => html`<code class="quiet">${event}</code>`)}`

function statusClassOf(status: number): string {
  if (status < 300) return 'good'
  return status < 400 ? 'warn' : 'bad'
}
