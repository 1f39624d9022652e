// The data that `explain` returns, and its form as a text report.
import { formatRequestLine, type Snapshot } from '../http/request.ts'
import type { ExplainedPass } from '../rules/passes/trace.ts'

/**
 * What an app does with one request, as `explain` returns it. It is plain data, but `String()` and
 * `console.log` show it as a report.
 */
export interface Explanation {
  /** The method and URL before any step ran. */
  request: Snapshot
  /** The pre-routing steps that ran, in order, including those of a mounted Router. */
  steps: ExplainedStep[]
  /**
   * Who responds. `'route'` includes `serveFiles`. `'router'` stands for the router's own 400, 404,
   * 405, 414 and redirects, and for the `onOptions` handler.
   */
  answeredBy: 'step' | 'route' | 'router'
  /** The response's status. Handlers do not run, so 200 stands for whatever a handler returns. */
  status: number
  /** One sentence on why the request ends this way. It is meant for people, not for parsing. */
  reason: string
  /** The pattern of the route that matched, such as `/users/:id`. */
  route?: string
  /** The params of the route that matched. */
  params?: Record<string, string>
  /** The Location header, if the response is a redirect. */
  location?: string
  /** The methods that the path has routes for, with a 405 or a response from `onOptions`. */
  allowed?: string[]
  /** Where a proxy would send the request. */
  upstream?: string
  /** With the router's 404: up to three routes that are most like the path, the closest first. */
  nearest?: { method: string; pattern: string }[]
  /** The names of the middleware that would run after the steps, in order. */
  middleware: string[]
}

/** What one pre-routing step did with the request. */
export interface ExplainedStep {
  /** The name of the step's function, or `anonymous #2` if the second step is unnamed. */
  name: string
  /** The method and URL that the step got. */
  before: Snapshot
  /** The method and URL as the step left them. */
  after: Snapshot
  /** The rule that fired, such as `line 2: /old /new`. Several rules are joined by `; `. */
  rule?: string
  /** For an Apache or nginx config: each pass of the request through the config. */
  passes?: ExplainedPass[]
  /** Whether the step responded or threw, and so did not pass the request on. */
  answered: boolean
}

/** Formats an explanation as the lines of a report. */
export function formatExplanation(explanation: Explanation): string[] {
  const { request, steps, status, reason, params = {}, nearest = [], middleware } = explanation
  const lines = [formatRequestLine(request), ...steps.flatMap(formatStep), `${status} ${reason}`]
  if (Object.keys(params).length > 0) lines.push(`  params: ${JSON.stringify(params)}`)
  if (middleware.length > 0) lines.push(`  middleware: ${middleware.join(', ')}`)
  for (const { method, pattern } of nearest) lines.push(`  similar route: ${method} ${pattern}`)
  return lines
}

/** Whether the step changed the request's method or URL. */
export const changesRequest = ({ before, after }: ExplainedStep): boolean =>
  formatRequestLine(before) !== formatRequestLine(after)

function formatStep(step: ExplainedStep, index: number): string[] {
  const { name, after, rule, answered, passes } = step
  if (passes) return [`  ${index + 1}. ${name}`, ...passes.flatMap(formatPass)]
  const heading = `  ${index + 1}. ${name}${rule ? `: ${rule}` : ''}`
  if (changesRequest(step)) return [heading, `     → ${formatRequestLine(after)}`]
  return [rule || answered ? heading : `${heading}: no change`]
}

const formatPass = ({ url, events }: ExplainedPass, index: number): string[] => [
  `     pass ${index + 1}: ${url}`,
  ...events.map((event) => `       ${event}`),
]

/**
 * Makes `String()` and `console.log` show the report. The two methods are not enumerable, so the
 * explanation still compares and serialises as plain data.
 */
export function makePrintable(explanation: Explanation): Explanation {
  const toReport = (): string => formatExplanation(explanation).join('\n')
  return Object.defineProperties(explanation, {
    toString: { value: toReport },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: toReport },
  })
}
