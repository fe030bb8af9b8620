// fixtures/app's queries behind node:http alone, with no session to look up.
import { connectPrisma } from './connect-prisma.js'
import { serveJson } from './serve-json.js'

const { task } = process.env.ADAPTER === 'ours' ? await withOurAdapter() : await connectPrisma()

serveJson({
  tasks: () => task.findMany({ where: { userId: 1 }, orderBy: { id: 'asc' } }),
  task: ({ id }) => task.findUnique({ where: { id } }),
  touch: ({ id }) => task.update({ where: { id }, data: { isDone: true }, select: { id: true } }),
})

/** Our SQLite adapter keeps prepared statements. This takes that gain out of the comparison. */
async function withOurAdapter() {
  const { openDatabase } = await import('@app/db')
  const { PrismaClient } = await import(process.env.PRISMA_CLIENT)
  const schema = { provider: 'sqlite', models: [], enums: [] }
  return (await openDatabase({ PrismaClient, url: process.env.DATABASE_URL, schema })).client
}
