import type { PluginHost } from '@app/kit/server'

/**
 * Removes the schedules of an app that has dropped its last job, and so no longer loads @app/jobs.
 * Rows that another user of pg-boss wrote have another payload, and stay.
 */
export async function forgetSchedules({
  database,
  log,
}: Pick<PluginHost, 'database' | 'log'>): Promise<void> {
  if (database.schema.provider !== 'postgresql') return
  // The name that @app/jobs gives its schema. It holds only word characters.
  const appSchema = new URLSearchParams(database.url.split('?')[1]).get('schema') || 'public'
  const suffix = appSchema === 'public' ? '' : `_${appSchema.replace(/\W/g, '_').toLowerCase()}`
  const table = `${`pgboss${suffix}`.slice(0, 50)}.schedule`
  try {
    await database.untrackedSql(`DO $$ BEGIN
      IF to_regclass('${table}') IS NOT NULL THEN
        DELETE FROM ${table} WHERE data->>'superjson' IS NOT NULL;
      END IF;
    END $$`)
  } catch (error) {
    log.warn('The schedules of removed jobs could not be cleared. Nothing fires them.', { error })
  }
}
