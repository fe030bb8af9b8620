// A worker process that takes one job, prints its id, and never finishes it.
import { pathToFileURL } from 'node:url'
import { openDatabase } from '@app/db'
import { job } from '@app/jobs'
import { createRunner } from '@app/kit/server'

const { clientPath, url, schema } = JSON.parse(process.argv[2])
const { PrismaClient } = await import(pathToFileURL(clientPath).href)
const database = await openDatabase({ PrismaClient, url, schema })
const long = job({
  leaseSeconds: 3,
  handler: (_args, context) => new Promise(() => console.log(context.job.id)),
})
await long['~plugin']({ long }).start({
  mode: 'production',
  role: 'worker',
  log: console,
  database,
  ...createRunner({ log: console }),
})
await long.submit()
