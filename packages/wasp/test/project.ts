import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { compileWasp, importWaspProject, WaspError, type ImportOptions } from '../src/index.js'

export type Files = Record<string, string | Uint8Array>

/** An `app` declaration, on one line. */
export const app = (version = '0.11.8', more = '') =>
  `app Demo { wasp: { version: "^${version}" }, title: "Demo", ${more} }\n`

export const auth = (methods = 'usernameAndPassword: {}', more = '') =>
  `auth: { userEntity: User, methods: { ${methods} }, onAuthFailedRedirectTo: "/login", ${more} },`

export const entity = (name: string, fields = '') =>
  `entity ${name} {=psl\n  id Int @id @default(autoincrement())\n${fields}\npsl=}\n`

export function writeProject(files: Files) {
  const parent = mkdtempSync(join(tmpdir(), 'wasp-'))
  onTestFinished(() => rmSync(parent, { recursive: true }))
  const root = join(parent, 'old')
  mkdirSync(root)
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  return root
}

export const compile = (files: Files) => compileWasp(writeProject(files), 'main.wasp')

export function errorOf(files: Files) {
  try {
    compile(files)
  } catch (error) {
    if (error instanceof WaspError) return error
    throw error
  }
  throw new Error('The spec was accepted.')
}

/** Each mistake, as `line:column message suggestion`. */
export const mistakesIn = (files: Files) =>
  errorOf(files).diagnostics.map((it) => `${it.line}:${it.column} ${it.message} ${it.suggestion}`)

/** Imports a project. These tests look at no SQL, so they ask Prisma for none. */
export async function convert(files: Files, options: Partial<ImportOptions> = {}) {
  const from = writeProject(files)
  const to = join(dirname(from), 'new')
  const result = await importWaspProject({ from, to, diffSchemas: async () => '', ...options })
  return {
    ...result,
    to,
    read: (path: string) => readFileSync(join(to, path), 'utf8'),
    listed: result.notes.map(({ file, line, message }) => `${file}:${line} ${message}`),
  }
}
