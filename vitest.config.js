import { cloudflareTest } from '@cloudflare/vitest-plugin'
import { defineConfig } from 'vitest/config'
import { COMPATIBILITY_DATE } from './scripts/tools.js'

const inFolder = (name, folder, more = {}) => ({
  name,
  include: [`test/${folder}/**/*.test.js`],
  testTimeout: 60_000,
  hookTimeout: 60_000,
  ...more,
})

/** The example imports its rule files as text, which wrangler, Deno and Bun do by themselves. */
const ruleFiles = {
  name: 'rule-files',
  transform: (text, id) =>
    /\/_(?:redirects|headers)$/.test(id) ? `export default ${JSON.stringify(text)}` : undefined,
}

export default defineConfig({
  test: {
    projects: [
      { plugins: [ruleFiles], test: inFolder('node', 'unit') },
      {
        plugins: [
          ruleFiles,
          cloudflareTest({ miniflare: { compatibilityDate: COMPATIBILITY_DATE, cf: false } }),
        ],
        test: inFolder('workerd', 'unit'),
      },
      { test: inFolder('e2e', 'e2e') },
      { test: inFolder('system', 'system', { testTimeout: 600_000, hookTimeout: 600_000 }) },
      { test: inFolder('conformance', 'conformance') },
    ],
  },
})
