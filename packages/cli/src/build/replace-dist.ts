import { existsSync, rmSync } from 'node:fs'
import { mkdir, mkdtemp, open, readdir, rename } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { relativePath } from '../project/paths.js'
import { AppError } from '../terminal/errors.js'

const sqliteHeader = 'SQLite format 3\0'

/** Lets `write` fill a new folder, which becomes `dist/` only if that succeeds. */
export async function replaceDist(
  root: string,
  write: (outDir: string, scratchDir: string) => Promise<void>,
): Promise<string> {
  const dist = join(root, 'dist')
  await refuseToDeleteData(root, dist)
  // Inside the project, so that the last step is a rename within one file system.
  const parent = join(root, '.app', 'build')
  await mkdir(parent, { recursive: true })
  const stage = await mkdtemp(join(parent, 'stage-'))
  const cleanUp = () => rmSync(stage, { recursive: true, force: true })
  const interrupt = () => {
    cleanUp()
    process.exit(130)
  }
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt)
  try {
    const [fresh, previous] = [join(stage, 'dist'), join(stage, 'previous')]
    await write(fresh, join(stage, 'scratch'))
    // The last build may have been started, and have made a database, in the meantime.
    await refuseToDeleteData(root, dist)
    if (existsSync(dist)) await rename(dist, previous)
    await rename(fresh, dist)
    return dist
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
    cleanUp()
  }
}

async function refuseToDeleteData(root: string, dist: string): Promise<void> {
  if (!existsSync(dist)) return
  for await (const file of filesUnder(dist)) {
    const isCopyOfPublicFile = existsSync(
      join(root, 'public', relative(join(dist, 'client'), file)),
    )
    if (file.startsWith(join(dist, 'client')) && isCopyOfPublicFile) continue
    if (file.endsWith('PG_VERSION') || (await isSqlite(file))) {
      throw new AppError(
        `${relativePath(root, file)} belongs to a database, and a build replaces all of dist/. Move the database out of dist/ and point DATABASE_URL at it, or delete it, then build again.`,
      )
    }
    if (relativePath(dist, file).split('/').includes('.data')) {
      throw new AppError(
        `${relativePath(root, file)} is stored data, such as an upload, and a build replaces all of dist/. Move that .data folder out of dist/, or delete it, then build again.`,
      )
    }
  }
}

/** Links are not followed: removing one leaves its target alone. */
async function* filesUnder(dir: string): AsyncGenerator<string> {
  for (const entry of await readdir(dir, { withFileTypes: true })) {
    if (entry.isFile()) yield join(dir, entry.name)
    else if (entry.isDirectory() && entry.name !== 'node_modules')
      yield* filesUnder(join(dir, entry.name))
  }
}

async function isSqlite(file: string): Promise<boolean> {
  const handle = await open(file)
  try {
    const { buffer } = await handle.read(
      Buffer.alloc(sqliteHeader.length),
      0,
      sqliteHeader.length,
      0,
    )
    return buffer.toString('latin1') === sqliteHeader
  } finally {
    await handle.close()
  }
}
