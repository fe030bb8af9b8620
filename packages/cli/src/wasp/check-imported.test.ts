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

    write({ 'new/src/q.ts': 'export const q = (): string => String(1)' })
    expect(await checkImported(to)).toHaveLength(1)
    expect(read('new/tsconfig.json')).toMatch(/"strict": true,\n +"allowJs"/)

    const page = [
      'export const Page = () => (',
      '  <p>',
      '    <b id={1} />',
      '  </p>',
      ')',
      'export const none = (): string => null',
      "export const n: number = 'one'",
    ]
    write({ 'new/src/Page.tsx': page.join('\n') })
    const earlier = { file: 'src/Page.tsx', line: 6, message: 'Look here.' }
    expect(await checkImported(to, [earlier])).toMatchObject([
      { ...earlier, line: 7 },
      { file: 'package.json' },
      { line: 4, message: expect.stringContaining("@ts-expect-error: Type 'number'") },
      { line: 9, message: expect.stringContaining("@ts-expect-error: Type 'string'") },
    ])
    expect(read('new/tsconfig.json')).toContain('"strictNullChecks": false')
    expect(read('new/src/Page.tsx')).toMatch(
      / {4}\{\/\* @ts-expect-error[^]*\n\/\/ @ts-expect-error/,
    )

    // No comment can go inside a template.
    const text = 'export const text = `\n${missing}`'
    write({ 'new/src/Page.tsx': text })
    expect((await checkImported(to)).slice(1)).toMatchObject([
      { line: 2, message: expect.stringContaining("Type error: Cannot find name 'missing'") },
      unchecked,
    ])
    expect(read('new/src/Page.tsx')).toBe(text)
  },
)
