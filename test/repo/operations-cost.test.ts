import { join, relative } from 'node:path'
import { gzipSync } from 'node:zlib'
import { startProcess } from 'test-support/process'
import { createProject } from 'test-support/project'
import { root as repo } from 'test-support/repo'
import { build } from 'vite'
import { afterAll, expect, test } from 'vitest'

// Sizes and counts, unlike times, are the same on every run, so these limits can be tests.

const project = createProject({ files: { 'package.json': '{ "type": "module" }' } })
afterAll(project.remove)

async function bundle(source: string) {
  project.write({ 'entry.js': source })
  const result = await build({
    root: project.root,
    configFile: false,
    logLevel: 'silent',
    build: {
      write: false,
      rolldownOptions: {
        input: join(project.root, 'entry.js'),
        external: ['react', '@tanstack/react-query'],
        preserveEntrySignatures: 'strict',
      },
    },
  })
  const { code } = (result as any).output[0]
  return { code, bytes: gzipSync(code, { level: 9 }).length }
}

test.for([
  [
    'a page with queries and actions',
    '{ operations, useQuery, useSuspenseQuery, useAction }',
    5500,
  ],
  ['the whole client', '*', 7000],
] as const)('%s (%s) is at most %i bytes min+gzip', async ([, names, limit], { annotate }) => {
  const { code, bytes } = await bundle(`export ${names} from '@app/operations'`)
  await annotate(`${bytes} bytes`)
  expect(code).toContain('x-app-reads')
  expect(bytes).toBeLessThanOrEqual(limit)
})

test('a program that only makes calls needs neither React nor react-query', async ({
  annotate,
}) => {
  const { code, bytes } = await bundle(`export { createClient } from '@app/operations'`)
  await annotate(`${bytes} bytes`)
  expect(code).toContain('x-app-writes')
  expect(code).not.toMatch(/from\s*["'](react|@tanstack)/)
})

test('500 operations with zod, each used by a hook, cost under 400,000 instantiations', async ({
  annotate,
}) => {
  const each = (line: (n: number) => string) => Array.from({ length: 250 }, (_, n) => line(n))
  const input = (n: number) => `input: z.object({ id: z.number(), text${n}: z.string() })`
  const handler = (n: number) =>
    `handler: async (args) => ({ id: args.id, out${n}: args.text${n} })`
  project.write({
    'ops.ts': [
      `import { action, query } from '@app/operations/server'`,
      `import { z } from 'zod'`,
      ...each((n) => `export const get${n} = query({ ${input(n)}, ${handler(n)} })`),
      ...each((n) => `export const set${n} = action({ ${input(n)}, ${handler(n)} })`),
    ].join('\n'),
    'page.ts': [
      `import { operations, useAction, useQuery } from '@app/operations'`,
      `declare module '@app/operations' {`,
      `  interface RegisterOperations { operations: typeof import('./ops.js') }`,
      `}`,
      ...each(
        (n) => `export function use${n}(): [string | undefined, Promise<{ out${n}: string }>] {
          const args = { id: 1, text${n}: '' }
          return [useQuery(operations.get${n}, args).data?.out${n}, useAction(operations.set${n})(args)]
        }`,
      ),
    ].join('\n'),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        module: 'NodeNext',
        types: ['node'],
      },
    }),
  })
  const tsc = join(repo, 'node_modules/typescript/bin/tsc')
  const { code, output } = await startProcess(
    process.execPath,
    [tsc, '--extendedDiagnostics', '--singleThreaded'],
    {
      cwd: project.root,
    },
  ).exited
  expect(code, output).toBe(0)
  const instantiations = Number(/Instantiations:\s+(\d+)/.exec(output)?.[1])
  await annotate(`${instantiations} instantiations`)
  expect(instantiations).toBeLessThan(400_000)
})

test("go-to-definition lands on the server's definition, for a crud too", async () => {
  const page = `import { createClient } from '@app/operations'
    import type { ops } from './app.js'
    const api = createClient<typeof ops>()
    api.getTasks(), api.tasks.getAll()`
  project.write({
    'go/page.ts': page,
    'go/app.ts': `import * as tasks from './tasks.js'\nexport const ops = { ...tasks }`,
    'go/tasks.ts': `import { crud, query } from '@app/operations/server'
      export const getTasks = query({ handler: () => 1 })
      export const tasks = crud('Task', { getAll: { where: 'all' } })`,
  })
  // TypeScript 5.9, since 7 has no language service to import.
  const { default: ts } = await import('typescript')
  const file = join(project.root, 'go/page.ts')
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, strict: true, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  })
  for (const name of ['getTasks', 'getAll']) {
    const found = service.getDefinitionAtPosition(file, page.lastIndexOf(name)) ?? []
    const places = found.map(({ fileName, name }) => `${relative(project.root, fileName)} ${name}`)
    expect(places).toContain(`${join('go', 'tasks.ts')} ${name}`)
  }
})
