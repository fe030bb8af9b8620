// The work of fixtures/app's `add` and `rows`, with the same validation, for each peer to serve.
import { z } from 'zod'
import { makeTasks } from '../fixtures/app/src/server/tasks.js'

export const add = {
  input: z.object({ a: z.number(), b: z.number() }),
  run: ({ a, b }) => ({ sum: a + b }),
}

export const rows = {
  input: z.object({ count: z.number() }),
  run: ({ count }) => makeTasks(count),
}
