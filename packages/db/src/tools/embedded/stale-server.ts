import { readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { withConnection } from '../../migrate/connection/connect.js'
import { codeOf, userError } from '../../errors.js'
import { clusterUrl } from './cluster.js'
import { isAlive } from './lease.js'

const STARTING_OR_STOPPING = '57P03'

export async function probe(url: string): Promise<'ready' | 'busy' | 'absent'> {
  try {
    return await withConnection(url, async () => 'ready' as const)
  } catch (error) {
    return codeOf((error as Error).cause) === STARTING_OR_STOPPING ? 'busy' : 'absent'
  }
}

/**
 * Deals with a postmaster.pid that no supervisor answers for. Process ids are reused, so the
 * process is signalled only when it has proved to be this folder's server.
 */
export async function clearStaleServer(dataDir: string): Promise<void> {
  const file = join(dataDir, 'postmaster.pid')
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(50)) {
    const lines = (await readFile(file, 'utf8').catch(() => '')).split('\n')
    const [pid, port] = [Number(lines[0]), Number(lines[3])]
    const state = isAlive(pid) && port > 0 ? await probe(await clusterUrl(dataDir, port)) : 'absent'
    if (state === 'absent') return rm(file, { force: true })
    if (state === 'ready') process.kill(pid, 'SIGINT')
  }
  throw userError(`An earlier PostgreSQL server on ${dataDir} does not stop. Its id is in ${file}.`)
}
