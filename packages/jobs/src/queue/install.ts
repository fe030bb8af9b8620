import { AppError } from '@app/kit'
import type PgBoss from 'pg-boss'
import type { Definition } from '../definition/definition.js'
import { encode, type Payload } from './payload.js'
import { createBoss, type Queue } from './queue.js'

/** pg-boss 10 began its tables afresh, at this version. */
const OLDEST_USABLE_VERSION = 21

/** A row of pg-boss's `schedule` table, which its types describe only in part. */
export interface StoredSchedule {
  name: string
  cron: string
  timezone: string
  data: Payload | null
  updated_on: Date
}

export async function readSchedules(boss: PgBoss): Promise<StoredSchedule[]> {
  return (await boss.getSchedules()) as unknown as StoredSchedule[]
}

/** Makes the database match the app: pg-boss's tables, a queue for each job, and the schedules. */
export async function install(queue: Queue, definitions: readonly Definition[]): Promise<void> {
  // Two instances that create queues at the same time can deadlock.
  const lock = await queue.pool.connect()
  try {
    await lock.query("BEGIN; SELECT pg_advisory_xact_lock(hashtext('@app/jobs install'))")
    await installTables(queue)
    const existing = new Set((await queue.boss.getQueues()).map(({ name }) => name))
    for (const { name } of definitions) if (!existing.has(name)) await queue.boss.createQueue(name)
    await syncSchedules(queue.boss, definitions)
    await lock.query('COMMIT')
    lock.release()
  } catch (error) {
    lock.release(true)
    throw error
  }
}

async function installTables({ pool, schema }: Queue): Promise<void> {
  // With its timers off, starting only creates or migrates the tables, and only once an instance.
  const boss = createBoss(pool, schema)
  if ((await boss.isInstalled()) && Number(await boss.schemaVersion()) < OLDEST_USABLE_VERSION) {
    const message = `The schema ${schema} holds the tables of pg-boss 9 or older, which pg-boss 10 cannot upgrade. Let its waiting jobs finish, then move it aside:\n  ALTER SCHEMA ${schema} RENAME TO ${schema}_old;`
    throw new AppError(message)
  }
  await boss.start()
}

async function syncSchedules(boss: PgBoss, definitions: readonly Definition[]): Promise<void> {
  const leftOver = new Map((await readSchedules(boss)).map((it) => [it.name, it]))
  for (const { name, schedule } of definitions) {
    if (!schedule) continue
    const { cron, timezone = 'UTC' } = schedule
    const [stored, data] = [leftOver.get(name), encode(schedule.args)]
    leftOver.delete(name)
    const isSame =
      stored?.cron === cron &&
      stored.timezone === timezone &&
      stored.data?.superjson === data.superjson
    if (!isSame) await boss.schedule(name, cron, data, { tz: timezone })
  }
  for (const name of leftOver.keys()) await boss.unschedule(name)
}
