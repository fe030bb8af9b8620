// A second process on the same database. It prints the label of each write once it is acknowledged.
import { writeSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { openDatabase } from '@app/db'

const { clientPath, url, schema, writers, rounds } = JSON.parse(process.argv[2])
const { PrismaClient } = await import(pathToFileURL(clientPath).href)
const database = await openDatabase({ PrismaClient, url, schema })
const { event } = database.client

async function write(writer) {
  for (let round = 0; round < rounds; round++) {
    const label = `child ${writer}.${round}`
    const create = () => event.create({ data: { label } })
    await (writer % 2 ? create() : database.transaction(() => event.count().then(create)))
    writeSync(1, `${label}\n`)
  }
}
await Promise.all(Array.from({ length: writers }, (_, writer) => write(writer)))
await database.close()
