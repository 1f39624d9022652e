// Finds rules that never fire (`hidden-rule`), such as `/a/b /y` after `/a/* /x`. A rule is
// reported only if every one of its sample requests is certain to be taken by something else.
import { shadowedLabelOf } from '../../rules/rule.ts'
import { type Actor, actorName, isSameActor, nameRules, type SiteRule } from './actors.ts'
import type { DetailedFinding, SharedCause } from './finding.ts'
import { sampleRequest } from './samples.ts'
import type { Visit } from './simulate.ts'
import { type AppModel, THOROUGH_SAMPLE_COUNT } from './site.ts'

const DUPLICATES: SharedCause = {
  message: 'These rules never fire, because each repeats an earlier rule',
  mend: 'Remove them',
}

export function findHiddenRules(site: AppModel): DetailedFinding[] {
  // The samples of all rules count here, because an earlier step's rewrite may lead to a rule that
  // its own samples never reach.
  const visits = site.rules.flatMap((rule) => site.visitSamples(rule))
  const fired = new Set(visits.flatMap(({ actors }) => actors.map(site.ruleOf)))

  return site.rules
    .filter((rule) => rule.isFullyDescribed && !fired.has(site.ruleOf(rule)))
    .flatMap((rule) => checkRule(site, rule) ?? [])
}

/** Tries many more samples for a rule that has not fired so far. */
function checkRule(site: AppModel, rule: SiteRule): DetailedFinding | undefined {
  const hiders = site
    .visitSamples(rule, THOROUGH_SAMPLE_COUNT)
    .map((visit) => findHider(visit, rule, site))
  const [hider] = hiders
  if (!hider || hiders.includes(undefined)) return undefined

  // A rule that matched but was shadowed by a file or route is traced under a label that says so.
  const shadow = rule.rule.shadowedBy?.find(
    (candidate) => hider.label === shadowedLabelOf(rule.rule, candidate),
  )
  // A shadow without a fix is meant to win, as a file is on Netlify.
  if (shadow && !shadow.fix) return undefined
  const earlierRule = site.ruleOf(hider)
  return {
    kind: 'hidden-rule',
    message: `${actorName(rule)} never fires: ${shadow?.name ?? actorName(hider)} takes its requests`,
    mend: shadow?.fix ?? suggestFix(rule, earlierRule),
    origin: rule.rule.origin,
    isHiddenByRoute: shadow !== undefined,
    otherRules: nameRules([earlierRule]),
    cause: earlierRule && isDuplicate(rule, earlierRule) ? DUPLICATES : undefined,
  }
}

/** Returns the actor that kept the request from the rule, if it is certain always to do so. */
function findHider(
  { actors, abortedAt }: Visit,
  rule: SiteRule,
  { table: { steps }, ruleOf }: AppModel,
): Actor | undefined {
  if (actors.some((actor) => isSameActor(actor, rule))) return undefined
  const stepIndex = steps.indexOf(rule.step)
  if (abortedAt && steps.indexOf(abortedAt) <= stepIndex) return undefined

  const stepsUpToRule = steps.slice(0, stepIndex + 1)
  const earlierActors = actors.filter(
    (actor) =>
      actor.step && stepsUpToRule.includes(actor.step) && ruleOf(actor)?.action.kind !== 'headers',
  )
  const mayLetRequestsPass = (actor: Actor): boolean => {
    const earlierRule = ruleOf(actor)
    if (earlierRule && !earlierRule.isFullyDescribed) return true
    // Within one step, `skip` or a shadow keeps the request from the later rule as well.
    if (actor.step === rule.step) return false
    return Boolean(actor.step?.hasSkip) || hasIntendedShadow(earlierRule)
  }
  return earlierActors.some(mayLetRequestsPass) ? undefined : earlierActors.at(-1)
}

/** Whether the rule is meant to let some requests pass, such as those for a file that exists. */
const hasIntendedShadow = (rule: SiteRule | undefined): boolean =>
  rule?.rule.shadowedBy?.some(({ fix }) => !fix) ?? false

function suggestFix(rule: SiteRule, hider: SiteRule | undefined): string {
  if (hider && isDuplicate(rule, hider)) return 'Remove it, since it repeats the earlier rule'
  // Moving such a rule up would only hide the other one.
  if (hider && hasSameSource(rule, hider))
    return 'The two rules have the same source. Keep the one with the right target, and remove the other'
  // A format fixes the order of its lists. Vercel's `redirects` always run before its `rewrites`.
  const isOrderFixed = hider?.step === rule.step && listNameOf(hider) !== listNameOf(rule)
  return isOrderFixed
    ? 'The rule that hides it always comes first, wherever you write it. Change the source of either rule, or remove one'
    : 'Move it before the rule or step that hides it, or remove it'
}

const isDuplicate = (rule: SiteRule, hider: SiteRule): boolean =>
  textOf(rule) === textOf(hider) && hasSameSource(rule, hider)

const textOf = ({ rule }: SiteRule): string => rule.origin.text.replace(/\s+/g, ' ')

/** Rules that give the same samples match the same requests, however their sources are written. */
const hasSameSource = (a: SiteRule, b: SiteRule): boolean => samplesOf(a) === samplesOf(b)

const samplesOf = ({ rule }: SiteRule): string =>
  JSON.stringify([0, 1, 2].map((variant) => sampleRequest(rule, variant)))

/** Identifies the list that a rule is in: its file and, for `redirects[3]`, the key `redirects`. */
const listNameOf = ({ rule: { origin } }: SiteRule): string =>
  `${origin.file} ${/^\w*/.exec(origin.place ?? '')}`
