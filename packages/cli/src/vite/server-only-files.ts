import { basename, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isInNodeModules } from '../project/packages.js'
import { prismaDir, realPath, withSlashes } from '../project/paths.js'
import { browserRoots, type Project } from '../project/project.js'

const serverModule = /\.server\.(?:[cm]?[jt]sx?|json)$/
const envFile = /^\.env(?:\.|$)/
// The rest of Prisma's client holds the whole schema.
const prismaForBrowsers = ['browser.ts', 'enums.ts', 'internal/prismaNamespaceBrowser.ts']

/** Case is ignored everywhere, since on macOS and Windows `APP.TS` opens `app.ts`. */
const comparable = (path: string) => withSlashes(path).toLowerCase()

/** Returns the test for files that must never reach a browser, under any name or link. */
export function serverOnlyFiles(project: Project): (file: string) => boolean {
  const { root, compiler } = project
  const denied = matcher([
    project.appFile,
    project.schemaPath,
    project.migrationsDir,
    ...['src/server', '.app', '.data', 'dist'].map((path) => join(root, path)),
    ...(compiler?.sources ?? []),
    ...sqliteFiles(root),
  ])
  const excepted = matcher([
    ...browserRoots(project),
    ...prismaForBrowsers.map((path) => join(prismaDir(root), path)),
    ...(compiler?.browserPaths ?? []),
  ])
  const isServerOnly = (path: string) => {
    if (envFile.test(basename(path))) return true
    if (serverModule.test(path) && !isInNodeModules(path)) return true
    return denied(path) && !excepted(path)
  }
  return (file) =>
    isServerOnly(comparable(resolve(file))) || isServerOnly(comparable(realPath(file)))
}

function matcher(paths: string[]): (path: string) => boolean {
  const known = [...new Set(paths.flatMap((path) => [path, realPath(path)]).map(comparable))]
  return (path) => known.some((other) => path === other || path.startsWith(`${other}/`))
}

function sqliteFiles(root: string): string[] {
  const url = process.env.DATABASE_URL?.trim().replace(/\?.*$/, '')
  if (!url?.startsWith('file:')) return []
  const file = url.startsWith('file:///') ? fileURLToPath(url) : resolve(root, url.slice(5))
  return ['', '-wal', '-shm', '-journal'].map((suffix) => file + suffix)
}
