import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { closeSync, openSync } from 'node:fs'
import { readFile, rm } from 'node:fs/promises'
import { createServer, type AddressInfo } from 'node:net'
import { join, parse } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { userError } from '../../errors.js'
import { accountFor, programEnvironment, shareFolder } from './account.js'
import { findPackage, prepareBinaries, programPath } from './binaries.js'
import { clusterUrl, prepareCluster } from './cluster.js'
import { takeLease, writeRecord, type Lease } from './lease.js'
import { clearStaleServer, probe } from './stale-server.js'
import { supervise, type SupervisorConfig } from './supervisor.js'

interface LaunchOptions {
  dir: string
  dataDir: string
  port: number | undefined
  lastPort: number | undefined
}

/** The caller holds the folder's lock, and has found no server to join. */
export async function launch({
  dir,
  dataDir,
  ...ports
}: LaunchOptions): Promise<{ port: number; lease: Lease }> {
  const account = accountFor(dataDir)
  const binaries = await prepareBinaries(
    findPackage([join(dir, 'package.json'), import.meta.url]),
    account,
  )
  const leftovers = binaries.isCopy ? [binaries.home] : []
  try {
    await prepareCluster(dataDir, binaries, account)
    await clearStaleServer(dataDir)
    const port = await choosePort(ports)
    const { path, open } = shareFolder(dataDir, account)
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=']
    const lease = await startSupervisor(dir, await clusterUrl(dataDir, port), {
      postgres: programPath(binaries, 'postgres'),
      pgCtl: programPath(binaries, 'pg_ctl'),
      args: ['-D', path, ...settings.flatMap((setting) => ['-c', setting])],
      env: programEnvironment(),
      token: randomUUID(),
      account,
      open,
      leftovers,
    })
    return { port, lease }
  } catch (error) {
    for (const path of leftovers) await rm(path, { recursive: true, force: true })
    throw error
  }
}

async function startSupervisor(dir: string, url: string, config: SupervisorConfig): Promise<Lease> {
  const logFile = join(dir, 'postgres.log')
  const log = openSync(logFile, 'w', 0o600)
  // Detached, so that Ctrl-C in one terminal does not take the server from another.
  const child = spawn(process.execPath, ['-e', `(${supervise.toString()})()`], {
    cwd: parse(dir).root,
    env: config.env,
    stdio: ['ignore', 'ignore', log, 'ipc'],
    detached: true,
    windowsHide: true,
  })
  closeSync(log)
  const exited = once(child, 'exit').then(() => [])
  child.send(config, () => {})
  const [started] = (await Promise.race([once(child, 'message'), exited])) as [
    { control: AddressInfo }?,
  ]

  const deadline = Date.now() + 120_000
  while (started && child.connected && Date.now() < deadline) {
    if ((await probe(url)) !== 'ready') {
      await sleep(25)
      continue
    }
    const record = {
      port: Number(new URL(url).port),
      supervisorPid: child.pid!,
      controlPort: started.control.port,
      token: config.token,
    }
    await writeRecord(dir, record)
    const lease = await takeLease(record)
    if (!lease) break
    child.disconnect()
    child.unref()
    return lease
  }
  child.kill()
  await exited
  const tail = (await readFile(logFile, 'utf8')).trim().split('\n').slice(-8).join('\n')
  throw userError(`The embedded PostgreSQL did not start. The end of ${logFile}:\n${tail}`)
}

/** The last port again when it is free, so that a saved connection in a database tool still works. */
async function choosePort({
  port,
  lastPort,
}: Pick<LaunchOptions, 'port' | 'lastPort'>): Promise<number> {
  const free = (await tryPort(port ?? lastPort ?? 0)) ?? (port ? undefined : await tryPort(0))
  if (free) return free
  throw userError(
    `Port ${port} is in use, so the embedded PostgreSQL cannot start on it. Choose another.`,
  )
}

function tryPort(port: number): Promise<number | undefined> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(undefined))
    server.listen(port, '127.0.0.1', () => {
      const address = server.address() as AddressInfo
      server.close(() => resolve(address.port))
    })
  })
}
