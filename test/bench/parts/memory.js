// The production server's memory over 200,000 requests of mixed kinds, from 1,000 sessions.
import { makeTasks } from '../fixtures/app/src/server/tasks.js'
import { builtApp, resetSessions, startApp } from '../harness/app.js'
import { createLoad } from '../harness/load.js'
import { printMemory } from '../harness/memory.js'
import { databaseNames } from '../harness/project.js'
import { protocols } from '../peers/protocols.js'

const step = 50_000

export default async function measureMemory() {
  for (const [provider, database] of Object.entries(databaseNames)) {
    const app = await builtApp(provider)
    const calls = (await resetSessions(app, 1000)).map(mixedCall)
    const server = await startApp(app)
    const run = createLoad({ server, protocol: protocols.app, calls })
    await run({ count: 20_000 })

    const readings = new Map([[0, await server.ask('memory')]])
    for (let sent = step; sent <= 200_000; sent += step) {
      await run({ count: step })
      readings.set(sent, await server.ask('memory'))
    }
    printMemory(`Memory, ${database}`, 'Requests', readings)
    await server.stop()
  }
}

/** Of 100 calls, 1 writes, 5 read the database, 10 send 100 rows, and the rest find their user. */
function mixedCall({ cookie, userId }, index) {
  const kind = index % 100
  if (kind === 99) return { cookie, name: 'touch', args: { id: 1 }, expected: { id: 1 } }
  if (kind >= 94) return { cookie, name: 'tasks', expected: [] }
  if (kind >= 84) return { cookie, name: 'rows', args: { count: 100 }, expected: makeTasks(100) }
  return { cookie, name: 'me', expected: { id: userId } }
}
