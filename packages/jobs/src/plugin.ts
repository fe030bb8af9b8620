import type { PluggableJob, Plugin } from '@app/kit/server'
import { checkJob } from './definition/check-job.js'
import { toDefinition, type AnyJobOptions } from './definition/definition.js'
import type { JobClient } from './job-client.js'

export const INTERNALS = Symbol.for('@app/jobs.internals')

export interface Internals {
  options: AnyJobOptions
  /** Set while an app that lists the job is running. */
  client?: JobClient | undefined
}

export function createJobsPlugin(jobs: Readonly<Record<string, PluggableJob>>): Plugin {
  const entries = Object.entries(jobs).map(
    ([name, job]) => [name, Reflect.get(job, INTERNALS) as Internals] as const,
  )

  return {
    name: 'jobs',

    check: () => [
      ...entries.flatMap(([name, { options }]) => checkJob(name, options)),
      ...entries.flatMap(([name, internals]) => {
        const [first] = entries.find(([, other]) => other === internals)!
        const message = `The jobs ${first} and ${name} are the same job() value.`
        return first === name ? [] : { message, fix: 'List it once.' }
      }),
    ],

    describe: () => ({
      jobs: entries.map(([name, { options }]) => ({
        name,
        entities: options.entities ?? null,
        schedule: options.schedule?.cron ?? null,
        timezone: options.schedule ? (options.schedule.timezone ?? 'UTC') : null,
      })),
    }),

    commands: {
      jobs: {
        summary: 'List failed jobs, and run them again',
        usage:
          'jobs list [--state <state>] [--job <name>] [--limit <n>] | jobs retry <id>... | jobs retry --all [--job <name>]',
        run: async (args, host) => (await import('./command.js')).runCommand(args, host),
      },
    },

    async start(host) {
      // Builds, seeds and `app info` load the app too, and need no store.
      const { startJobs } = await import('./start-jobs.js')
      const definitions = entries.map(([name, { options }]) => toDefinition(name, options))
      const { clients, ...running } = await startJobs(host, definitions)
      for (const [name, internals] of entries) internals.client = clients.get(name)
      return {
        ...running,
        async stop() {
          await running.drain()
          // Requests and jobs that began before a reload may still submit.
          if (host.mode === 'development') return
          for (const [name, internals] of entries) {
            if (internals.client === clients.get(name)) internals.client = undefined
          }
        },
      }
    },
  }
}
