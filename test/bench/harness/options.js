import { parseArgs } from 'node:util'

const options = {
  /** After each table of calls, prints where the first server spent its time. */
  profile: { type: 'boolean' },
  /** Redraws docs/performance.svg from the `calls` part. */
  chart: { type: 'boolean' },
}

export const { values: flags, positionals: requestedParts } = parseArgs({
  options,
  allowPositionals: true,
})
