// CPU time of one query through @app/db, tracked as in an operation, beside a bare Prisma client.
// Each side has its own process, because AsyncLocalStorage slows every promise in one.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

const ROUNDS = 11
const CALLS = 250
const models = `
model Task {
  id          Int      @id @default(autoincrement())
  description String
  isDone      Boolean  @default(false)
  createdAt   DateTime @default(now())
  updatedAt   DateTime @updatedAt
}`
const queries = {
  'one row': (db) => db.task.findUnique({ where: { id: 50 } }),
  '100 rows': (db) => db.task.findMany({ where: { isDone: false } }),
  update: (db) => db.task.update({ where: { id: 50 }, data: { description: 'Milk' } }),
}

if (process.send) await serve(JSON.parse(process.argv[2]))
else for (const provider of ['sqlite', 'postgresql']) await compare(provider)

async function compare(provider) {
  const { generateClient, migrateDev, startEmbeddedPostgres } = await import('@app/db/tools')
  const { build } = await import('vite')
  const scratch = join(import.meta.dirname, '../../.tmp')
  await mkdir(scratch, { recursive: true })
  const root = await mkdtemp(join(scratch, 'bench-db-'))
  const dir = await mkdtemp(join(tmpdir(), 'bench-db-'))
  const postgres = provider === 'postgresql' ? await startEmbeddedPostgres({ dir }) : undefined
  const children = []
  try {
    const url = postgres?.url ?? `file:${join(dir, 'app.db')}`
    const text = `datasource db {\n  provider = "${provider}"\n}\n${models}`
    await writeFile(join(root, 'schema.prisma'), text)
    await generateClient({ root })
    await migrateDev({ root, url, name: 'init' })
    const rolldownOptions = { output: { entryFileNames: 'client.mjs' } }
    const ssr = join(root, '.app/prisma/client.ts')
    await build({ root, configFile: false, logLevel: 'error', build: { ssr, rolldownOptions } })

    for (const side of ['ours', 'bare']) {
      const settings = { side, provider, url, text, client: join(root, 'dist/client.mjs') }
      children.push(fork(import.meta.filename, [JSON.stringify(settings)]))
      await once(children.at(-1), 'message')
    }
    for (const name of Object.keys(queries)) {
      const [ours, bare] = await measure(children, name)
      console.log(
        `${provider}, ${name}: ${ours.toFixed(0)} µs, bare ${bare.toFixed(0)} µs, ${(ours / bare).toFixed(2)}×`,
      )
    }
  } finally {
    for (const child of children) child.kill()
    await postgres?.stop()
    for (const folder of [root, dir]) await rm(folder, { recursive: true, force: true })
  }
}

/** Each side's median over interleaved rounds, after as many to warm up. */
async function measure(children, name) {
  const samples = children.map(() => [])
  for (let round = 0; round < 2 * ROUNDS; round++) {
    for (const [index, child] of children.entries()) {
      child.send(name)
      samples[index].push((await once(child, 'message'))[0])
    }
  }
  return samples.map((all) => all.slice(ROUNDS).sort((a, b) => a - b)[ROUNDS >> 1])
}

async function serve({ side, provider, url, text, client }) {
  const { PrismaClient } = await import(pathToFileURL(client).href)
  let call
  if (side === 'ours') {
    const { openDatabase, readSchema } = await import('@app/db')
    const database = await openDatabase({ PrismaClient, url, schema: readSchema(text) })
    const data = Array.from({ length: 100 }, (_, i) => ({ description: `Task ${i}` }))
    await database.client.task.createMany({ data })
    call = (query) =>
      database.track({ reads: new Set(), writes: new Set() }, () => query(database.client))
  } else {
    const require = createRequire(import.meta.resolve('@app/db'))
    const adapter =
      provider === 'sqlite'
        ? new (require('@prisma/adapter-libsql').PrismaLibSql)(
            { url, timeout: 5000 },
            { timestampFormat: 'unixepoch-ms' },
          )
        : new (require('@prisma/adapter-pg').PrismaPg)(url)
    const db = new PrismaClient({ adapter, errorFormat: 'minimal' })
    call = (query) => query(db)
  }

  process.on('message', async (name) => {
    const start = process.cpuUsage()
    for (let i = 0; i < CALLS; i++) {
      const answer = await call(queries[name])
      if (answer.id !== 50 && answer.length !== 100) throw new Error('Wrong answer')
    }
    const { user, system } = process.cpuUsage(start)
    process.send((user + system) / CALLS)
  })
  process.send('ready')
}
