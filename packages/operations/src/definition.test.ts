import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'

// TypeScript 5.9, which has a language service that can be called in this process.
const ts = createRequire(join(import.meta.dirname, '../../../test/package.json'))('typescript')
const [server, page] = ['server.ts', 'page.ts'].map((name) =>
  join(import.meta.dirname, 'virtual', name),
) as [string, string]

const files: Record<string, string> = {
  [server]: `
    import { crud, query } from '../server/index.js'
    export const getTasks = query({ handler: () => [] })
    export const notes = crud('Note', { getAll: { where: 'all' } })`,
  [page]: `
    import { operations } from '../client/proxy.js'
    import * as tasks from './server.js'
    const app = { operations: { ...tasks } }
    declare module '../register.js' {
      interface RegisterOperations { operations: (typeof app)['operations'] }
    }
    operations.getTasks
    operations.notes.getAll`,
}
const readFile = (path: string) => files[path] ?? readFileSync(path, 'utf8')
const service = ts.createLanguageService({
  getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
  getScriptFileNames: () => Object.keys(files),
  getScriptVersion: () => '1',
  getScriptSnapshot: (path: string) => ts.ScriptSnapshot.fromString(readFile(path)),
  getCurrentDirectory: () => import.meta.dirname,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  fileExists: (path: string) => path in files || ts.sys.fileExists(path),
  readFile,
})

test.each(['getTasks', 'getAll'])("go-to-definition on %s lands on the server's code", (name) => {
  expect(service.getDefinitionAtPosition(page, files[page]!.lastIndexOf(name))).toMatchObject([
    { fileName: server, textSpan: { start: files[server]!.indexOf(name) } },
  ])
})
