import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { findSchemaSources, shown, type ProjectOptions } from './schema-file.js'

/** Deep enough for `prisma/schema/user.prisma`, and shallow enough to cost nothing. */
const DEEPEST = 3
const NOT_THE_USERS = /^(\..*|node_modules|dist|migrations|public|vendor)$/

/** A warning that names the project's .prisma files that are no part of its schema, if there are any. */
export async function describeStrayFiles(options: ProjectOptions): Promise<string | undefined> {
  const { root } = options
  const { path, files, folders } = await findSchemaSources(options)
  // A schema that is compiled from other files leaves those where they are.
  if (shown(root, path).startsWith('.app/')) return undefined
  const strays = (await prismaFilesIn(root, 1)).filter((file) => !files.includes(file))
  if (strays.length === 0) return undefined
  const names = strays.map((file) => shown(root, file)).join(', ')
  const fix =
    folders.length > 0
      ? `Move what belongs to it into ${shown(root, path)}/.`
      : `For a schema of several files, move them all, ${shown(root, path)} too, into a folder named schema/.`
  return `${names} ${strays.length === 1 ? 'is' : 'are'} not read: the schema is ${shown(root, path)} alone. ${fix}`
}

async function prismaFilesIn(folder: string, depth: number): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => [])
  // Another package has its own schema.
  if (depth > 1 && entries.some(({ name }) => name === 'package.json')) return []
  const found: string[] = []
  for (const entry of entries.filter(({ name }) => !NOT_THE_USERS.test(name))) {
    const path = join(folder, entry.name)
    if (!entry.isDirectory()) found.push(...(/\.prisma$/i.test(entry.name) ? [path] : []))
    else if (depth < DEEPEST) found.push(...(await prismaFilesIn(path, depth + 1)))
  }
  return found.sort()
}
