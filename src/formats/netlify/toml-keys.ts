// Judges the keys of a `netlify.toml` that hold no rules for this loader. Only the keys that are known
// to be harmless are passed over in silence, because any other key might control access.
import { isObject } from '../../config/checks.ts'
import { findIntendedKey } from '../reading/documents.ts'

const RULE_KEYS = ['redirects', 'headers'] as const
export type RuleKey = (typeof RULE_KEYS)[number]

/** The top-level keys that configure the build, local development or Netlify's other services. */
const HARMLESS_KEYS = new Set([
  '$schema',
  'build',
  'context',
  'dev',
  'functions',
  'images',
  'integrations',
  'plugins',
  'settings',
  'template',
])

const EDGE_FUNCTIONS =
  'edge functions do not run here, and they may guard the site: write them as middleware, and take this key out'
const UNKNOWN_KEY =
  'this key is not known, and it may control access: do its work in your app, or take the key out'

interface KeyProblem {
  /** A dotted path, such as `context.production.redirects`. */
  key: string
  cause: string
  /** Whether the key holds rules that cannot be loaded. Otherwise the file loads without the key. */
  isInvalid: boolean
  /** The key means nothing to this loader, though it may to Netlify. */
  isUnknown?: boolean
}

export function* findKeyProblems(document: Record<string, unknown>): Generator<KeyProblem> {
  for (const key of Object.keys(document)) {
    const intendedKey = findIntendedKey(key, RULE_KEYS)
    if (intendedKey) yield { key, cause: `write [[${intendedKey}]]`, isInvalid: true }
    else if (key === 'edge_functions') yield { key, cause: EDGE_FUNCTIONS, isInvalid: false }
    else if (!isKnownKey(key)) yield { key, cause: UNKNOWN_KEY, isInvalid: false, isUnknown: true }
  }

  const contexts = Object.entries(isObject(document.context) ? document.context : {})
  for (const [name, context] of contexts) {
    for (const key of RULE_KEYS.filter((ruleKey) => hasKey(context, ruleKey))) {
      const cause = `there are no deploy contexts here: write [[${key}]]`
      yield { key: `context.${name}.${key}`, cause, isInvalid: true }
    }
  }

  // A folder of edge functions is enough to run them, since each can name its own paths.
  if (document.edge_functions !== undefined) return
  const buildSettings = { build: document.build, 'context.production': productionOf(document) }
  for (const [name, table] of Object.entries(buildSettings)) {
    if (hasKey(table, 'edge_functions')) {
      yield { key: `${name}.edge_functions`, cause: EDGE_FUNCTIONS, isInvalid: false }
    }
  }
}

/** Netlify also accepts capitalized names, such as `[Build]`. */
const isKnownKey = (key: string): boolean =>
  RULE_KEYS.includes(key as RuleKey) || HARMLESS_KEYS.has(key.toLowerCase())

const hasKey = (table: unknown, key: string): boolean => isObject(table) && key in table

const productionOf = ({ context }: Record<string, unknown>): unknown =>
  isObject(context) ? context.production : undefined
