// Seeded random configs must get the same responses from preroute as from the real Apache.
import { execFileSync } from 'node:child_process'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { startApache } from '../support/apache.js'
import { requests, sites } from '../support/apache-configs.js'

const seed = Number(process.env.VITE_FUZZ_SEED ?? 1)
const factor = Number(process.env.VITE_FUZZ_FACTOR ?? 1)
const SITES_PER_SERVER = 300
const REQUESTS_PER_SITE = 25

test.each(Array.from({ length: Math.ceil(factor) }, (_, round) => seed + round))(
  'random configs agree with Apache, with the seed %i',
  async (roundSeed) => {
    const sample = await fc.sample(sites, { seed: roundSeed, numRuns: SITES_PER_SERVER })
    const passwords = execFileSync('htpasswd', ['-nbs', 'ann', 'secret'], { encoding: 'utf8' })
    const apache = await startApache(sample, { hasProxy: true, passwords })
    const failures = []
    try {
      for (const [number, site] of sample.entries()) {
        const sent = await fc.sample(requests, {
          seed: roundSeed + number,
          numRuns: REQUESTS_PER_SITE,
        })
        const [difference] = await apache.compare(number, sent)
        if (difference) failures.push({ config: site.config, ...site.htaccess, ...difference })
      }
    } finally {
      await apache.stop()
    }
    expect(failures).toEqual([])
  },
  120_000,
)
