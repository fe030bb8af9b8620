// The two things that pg-boss 10 has no method for.
import type { Queue } from './queue.js'

/** One query for all queues, so that an idle worker costs the same however many jobs there are. */
export async function findDueQueues(
  { pool, schema }: Queue,
  names: readonly string[],
): Promise<Set<string>> {
  const { rows } = await pool.query<{ name: string }>(
    `SELECT name FROM unnest($1::text[]) AS wanted (name)
     WHERE EXISTS (SELECT FROM ${schema}.job WHERE name = wanted.name AND state < 'active' AND start_after < now())`,
    [names],
  )
  return new Set(rows.map(({ name }) => name))
}

/** Puts off an attempt's expiry. False if the job was cancelled, or is no longer this attempt's. */
export async function renewLease(
  { pool, schema }: Queue,
  { name, id, retryCount }: { name: string; id: string; retryCount: number },
  seconds: number,
): Promise<boolean> {
  const { rowCount } = await pool.query(
    `UPDATE ${schema}.job SET expire_in = now() - started_on + $4 * interval '1 second'
     WHERE name = $1 AND id = $2 AND retry_count = $3 AND state = 'active'`,
    [name, id, retryCount, seconds],
  )
  return rowCount === 1
}
