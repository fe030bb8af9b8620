import { createHash, randomUUID } from 'node:crypto'
import { cpSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { root as repo } from './repo.js'

// `prisma generate` takes seconds, so projects with one schema share its result. The `app` command
// checks the client that it finds, and replaces one that is out of date.

const clientOf = (root: string) => join(root, '.app', 'prisma')

function cacheOf(root: string) {
  const schema = join(root, 'schema.prisma')
  if (!existsSync(schema)) return undefined
  const hash = createHash('sha256').update(readFileSync(schema)).digest('hex').slice(0, 16)
  return join(repo, '.tmp', 'project-clients', hash)
}

/** Gives a project that has no client yet the one that an earlier project generated. */
export function reuseClient(root: string) {
  const cache = cacheOf(root)
  if (!cache || !existsSync(cache) || existsSync(join(root, '.app'))) return
  cpSync(cache, clientOf(root), { recursive: true })
}

export function keepClient(root: string) {
  const cache = cacheOf(root)
  if (!cache || existsSync(cache) || !existsSync(join(clientOf(root), '.generated.json'))) return
  const draft = `${cache}-${randomUUID()}`
  try {
    cpSync(clientOf(root), draft, { recursive: true })
    renameSync(draft, cache)
  } catch {
    // Another test process was first, or this project's client is being rewritten.
    rmSync(draft, { recursive: true, force: true })
  }
}
