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
        'old/main.wasp': `app A { wasp: { version: "^0.16.0" }, title: "A", dependencies: [("bcrypt", "5")] }
        query q { fn: import { q } from "@src/q" }`,
        'old/src/q.ts': "export const q = () => 1\nthrow new Error('STRIPE_KEY is not set')",
      },
    })
    onTestFinished(remove)
    const to = join(root, 'new')
    await importWaspProject({ from: join(root, 'old'), to, diffSchemas: async () => '' })
    const packages = { 'node_modules/bcrypt': { hasInstallScript: true } }
    write({ 'new/package-lock.json': JSON.stringify({ packages }) })
    const unchecked = {
      file: 'package.json',
      message: expect.stringContaining('skips the type check'),
    }
    expect(await checkImported(to)).toMatchObject([
      { file: 'package.json', message: expect.stringContaining('`npm rebuild bcrypt`') },
      {
        file: 'src/q.ts',
        line: 2,
        message: expect.stringMatching(/does not load[^]*STRIPE_KEY is not set/),
      },
      unchecked,
    ])
    expect(JSON.parse(read('new/package.json')).scripts.build).toBe('app build --skip-typecheck')

    write({ 'new/src/q.ts': "export const q = (): string => null\nexport const n: number = 'one'" })
    expect(read('new/tsconfig.json')).toContain('"strictNullChecks": true')
    expect((await checkImported(to)).slice(1)).toMatchObject([
      { file: 'src/q.ts', line: 2, message: expect.stringContaining("Type error: Type 'string'") },
      unchecked,
    ])
    expect(read('new/tsconfig.json')).toContain('"strictNullChecks": false')
  },
)
