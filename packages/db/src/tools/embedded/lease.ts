import { readFile } from 'node:fs/promises'
import { connect } from 'node:net'
import { join } from 'node:path'
import { codeOf } from '../../errors.js'
import { writeAtomically } from '../write-atomically.js'

/** How to reach the server that last ran in a folder. It may be long gone. */
export interface ServerRecord {
  port: number
  supervisorPid: number
  controlPort: number
  token: string
}

export interface Lease {
  /** Resolves once the server is down, or at once when another process still uses it. */
  release(): Promise<void>
}

const RECORD_FILE = 'server.json'

export async function readRecord(dir: string): Promise<ServerRecord | undefined> {
  try {
    return JSON.parse(await readFile(join(dir, RECORD_FILE), 'utf8')) as ServerRecord
  } catch {
    return undefined
  }
}

export function writeRecord(dir: string, record: ServerRecord): Promise<void> {
  return writeAtomically(join(dir, RECORD_FILE), JSON.stringify(record), 0o600)
}

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

/** Undefined when the supervisor is gone. One that is stopping is waited for. */
export async function takeLease(record: ServerRecord): Promise<Lease | undefined> {
  if (!isAlive(record.supervisorPid)) return undefined
  const socket = connect(record.controlPort, '127.0.0.1')
  const ended = new Promise<void>((resolve) => socket.on('close', () => resolve()))
  socket.on('error', () => {})
  socket.setTimeout(15_000, () => socket.destroy())
  socket.write(record.token)
  const answer = await Promise.race([ended, new Promise((resolve) => socket.once('data', resolve))])
  if (String(answer) !== record.token) return void socket.destroy()
  socket.setTimeout(0).unref()
  return {
    release() {
      socket.ref().end()
      return ended
    },
  }
}
