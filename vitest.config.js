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

export default defineConfig({
  test: {
    projects: [
      { test: inFolder('node', 'unit') },
      {
        plugins: [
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
