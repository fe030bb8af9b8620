import { join } from 'node:path'
import { importWaspProject } from '@app/wasp'
import { createProject } from 'test-support/project'
import { expect, onTestFinished, test } from 'vitest'
import { checkImported } from './check-imported.js'

test(
  'lists what stops the app from loading, and then its type errors',
  { timeout: 180_000 },
  async () => {
    const { root, write, read, remove } = createProject({
      files: {
        'old/main.wasp': `app A { wasp: { version: "^0.16.0" }, title: "A" }
        query q { fn: import { q } from "@src/q" }`,
        'old/src/q.ts': "export const q = () => 1\nthrow new Error('STRIPE_KEY is not set')",
      },
    })
    onTestFinished(remove)
    const to = join(root, 'new')
    await importWaspProject({ from: join(root, 'old'), to, diffSchemas: async () => '' })
    expect(await checkImported(to)).toEqual([
      {
        file: 'app.ts',
        line: 1,
        message: expect.stringMatching(/does not load[^]*STRIPE_KEY is not set/),
      },
    ])

    write({ 'new/src/q.ts': "export const q = (): string => null\nexport const n: number = 'one'" })
    expect(read('new/tsconfig.json')).toContain('"strictNullChecks": true')
    expect(await checkImported(to)).toEqual([
      { file: 'src/q.ts', line: 2, message: expect.stringContaining("Type error: Type 'string'") },
    ])
    expect(read('new/tsconfig.json')).toContain('"strictNullChecks": false')
  },
)
