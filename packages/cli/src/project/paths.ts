import { realpathSync } from 'node:fs'
import { join, relative } from 'node:path'

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/')
}

/** How messages and generated code name `file`: relative, with `/` on every platform. */
export function relativePath(from: string, file: string): string {
  return withSlashes(relative(from, file))
}

export function entryFile(root: string): string {
  return join(root, '.app', 'entry.js')
}

export function entryTypesFile(root: string): string {
  return join(root, '.app', 'entry.d.ts')
}

export function prismaDir(root: string): string {
  return join(root, '.app', 'prisma')
}

/** The file behind a Vite module id, which may carry a query. */
export function fileOfModule(id: string): string {
  return id.replace(/[?#].*$/s, '')
}

/** Follows links. A path that leads nowhere is returned as it is. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path
  }
}
