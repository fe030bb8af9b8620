import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { generateClient, readSchemaText } from '@app/db/tools'
import type { AppInfo } from '@app/core/runtime'
import { entryFile, entryTypesFile, relativePath, withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { printWarning } from '../terminal/output.js'
import { withProgress } from '../terminal/progress.js'
import { copiesForContextTypes, type ResolveSource } from './context-types.js'
import { entryText, entryTypesText, type EntryImports } from './entry-text.js'

/** `app dev` generates at every reload, and should not say the same each time. */
let warnedOf = new Set<string>()

/** Writes all that the app needs in order to load, and returns the schema's text. */
export async function generate(project: Project): Promise<string> {
  const { root, schemaPath } = project
  await project.compiler?.compile()
  const schemaText = await readSchemaText(project)
  writeIfChanged(entryFile(root), entryText(importsOf(project)))
  // An editor needs types most while the app is too broken to load and say who its user is.
  if (!existsSync(entryTypesFile(root))) generateTypes(project, null)
  const warnings: string[] = []
  await withProgress('Generating the Prisma client', () =>
    generateClient({ root, schemaPath, warn: (message) => warnings.push(message) }),
  )
  for (const warning of warnings) if (!warnedOf.has(warning)) printWarning(warning)
  warnedOf = new Set(warnings)
  return schemaText
}

/** `context` is what `generateContextTypes` gave. */
export function generateTypes(project: Project, user: AppInfo['user'], context?: string): void {
  const imports = { ...importsOf(project), context }
  writeIfChanged(entryTypesFile(project.root), entryTypesText(imports, user))
}

/** Writes `.app/context/` for an app with plugins, and gives its first file, relative to `.app/`. */
export async function generateContextTypes(
  { root, appFile }: Project,
  resolve: ResolveSource,
): Promise<string | undefined> {
  const dir = join(dirname(entryFile(root)), 'context')
  const files = await copiesForContextTypes(withSlashes(appFile), dir, resolve)
  for (const [name, text] of files) writeIfChanged(join(dir, name), text)
  for (const name of existsSync(dir) ? readdirSync(dir) : []) {
    if (!files.has(name) && !name.endsWith('.tmp')) rmSync(join(dir, name), { force: true })
  }
  const [first] = files.keys()
  return first && `context/${first}`
}

function importsOf({ root, appFile, routesFile }: Project): EntryImports {
  const from = dirname(entryFile(root))
  // By path, because under pnpm the project cannot see Vite by name.
  const vite = dirname(createRequire(import.meta.url).resolve('vite/package.json'))
  return {
    app: relativePath(from, appFile),
    routes: routesFile && relativePath(from, routesFile),
    viteTypes: relativePath(from, join(vite, 'client.d.ts')),
  }
}

/** Renames into place, since `app dev` and `app build` may write and read at the same time. */
export function writeIfChanged(file: string, text: string): void {
  if (existsSync(file) && readFileSync(file, 'utf8') === text) return
  mkdirSync(dirname(file), { recursive: true })
  const draft = `${file}.${process.pid}.tmp`
  writeFileSync(draft, text)
  renameSync(draft, file)
}
