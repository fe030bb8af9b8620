import { mkdtemp, realpath, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { locateBrowser } from './locate-browser.js'

/**
 * Makes the folder of `madeOnce`, and starts the PostgreSQL server that all tests share, unless
 * TEST_POSTGRES_URL names one.
 */
export default async function startServices() {
  // Two workers must not unpack the bundled browser at once.
  await locateBrowser()
  const shared = await realpath(await mkdtemp(join(tmpdir(), 'app-shared-')))
  process.env.TEST_SHARED_DIR = shared
  const stopPostgres = process.env.TEST_POSTGRES_URL ? undefined : await startPostgres()
  return async () => {
    await stopPostgres?.()
    await rm(shared, { recursive: true, force: true })
  }
}

async function startPostgres() {
  const { startEmbeddedPostgres } = await import('@app/db/tools')
  const dir = await mkdtemp(join(tmpdir(), 'app-postgres-'))
  const postgres = await startEmbeddedPostgres({ dir })
  process.env.TEST_POSTGRES_URL = postgres.url
  return async () => {
    await postgres.stop()
    await rm(dir, { recursive: true, force: true })
  }
}
