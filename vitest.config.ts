import { availableParallelism } from 'node:os'
import { defaultServerConditions } from 'vite'
import { defineConfig } from 'vitest/config'
import { SlowFirst } from './test/support/slow-first.js'

// Tests load the packages' sources. Processes that they start load the built packages.
const conditions = ['@app/source', ...defaultServerConditions.filter((name) => name !== 'module')]

const all = ['packages/*/src/**/*.test.{ts,tsx}', 'test/**/*.test.{ts,tsx}']
const release = 'test/release/**/*.test.{ts,tsx}'
const tiers: Record<string, string[]> = { main: [...all, `!${release}`], release: [release] }

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    // scripts/test.js chooses a tier. Plain `vitest` sees both.
    include: tiers[process.env.TEST_TIER ?? ''] ?? all,
    exclude: ['**/node_modules/**', '**/fixtures/**', '**/.tmp/**'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/seed-properties.ts'],
    // One more than there are cores, as many tests wait for a process or the registry.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    sequence: { sequencer: SlowFirst },
    testTimeout: 120_000,
    hookTimeout: 240_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000 } },
  },
})
