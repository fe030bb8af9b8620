// These go through the app's own connection, so that a transaction around the call takes them in.
import type { HostDatabase } from '@app/kit/server'
import type { Store } from '../store.js'

export function createSubmitter(
  database: HostDatabase,
  schema: string,
): Pick<Store, 'add' | 'cancel'> {
  const ids = async (sql: string, values: unknown[]): Promise<string[]> =>
    ((await database.untrackedSql(sql, values)) as { id: string }[]).map(({ id }) => id)

  // pg-boss keeps a key unique among the waiting jobs whose policy is `short`. Its `send` takes the
  // policy from the queue, which would make all jobs with no key duplicates of one another.
  // A job that still waits at `keep_until` is silently archived.
  const insert = `INSERT INTO ${schema}.job (name, id, singleton_key, policy, data, priority,
      start_after, expire_in, retry_limit, retry_delay, retry_backoff, keep_until)
    SELECT name, $2::uuid, $3::text, CASE WHEN $3::text IS NULL THEN policy ELSE 'short' END,
      $4::text::jsonb, $5::int,
      COALESCE($6::text::timestamptz, now() + $7::float8 * interval '1 second'),
      $8::int * interval '1 second', $9::int, $10::int, $11::boolean, now() + interval '100 years'
    FROM ${schema}.queue WHERE name = $1
    ON CONFLICT DO NOTHING RETURNING id::text`
  // The lock keeps workers from starting the earlier job until the caller's writes have committed.
  const findEarlier = `SELECT id::text FROM ${schema}.job WHERE name = $1 AND (id = $2::uuid
    OR (state = 'created' AND policy = 'short' AND COALESCE(singleton_key, '') = $3::text)) FOR SHARE`

  return {
    async add({ name, retry, leaseSeconds }, { id, key = null, data, priority, startAfter = 0 }) {
      const when = startAfter instanceof Date ? [startAfter.toISOString(), 0] : [null, startAfter]
      const retries = [retry.limit, retry.delaySeconds, retry.backoff && retry.delaySeconds > 0]
      const row = [name, id, key, JSON.stringify(data), priority, ...when, leaseSeconds, ...retries]
      for (;;) {
        const added = (await ids(insert, row))[0] ?? (await ids(findEarlier, [name, id, key]))[0]
        if (added) return added
        // Either a worker has just taken the earlier job, which frees the key, or there is no queue.
        const queues = await ids(`SELECT name AS id FROM ${schema}.queue WHERE name = $1`, [name])
        if (queues.length === 0) {
          throw new Error(
            `The queue of the job ${name} is gone from the database. Restart the app.`,
          )
        }
      }
    },

    async cancel(name, id) {
      const sql = `UPDATE ${schema}.job SET state = 'cancelled', completed_on = now()
        WHERE name = $1 AND id = $2::uuid AND state < 'completed' RETURNING id::text`
      return (await ids(sql, [name, id])).length > 0
    },
  }
}
