// `app dev` beside plain Vite on the same client: warm start, server edits, and memory over reloads.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { startDev, timeEdit } from '../harness/dev-server.js'
import { printMemory } from '../harness/memory.js'
import { createProject } from '../harness/project.js'
import { interleave, median, printGoal, printTable, times, withSpread } from '../harness/report.js'
import { createFolder, repo } from '../harness/scratch.js'
import { startServer } from '../harness/server.js'

const firstPage = { '/': 'id="root"', '/src/routes.ts': 'defineRoutes' }
const firstQuery = { '/auth/me': '{"json":null}' }
// Only the database can tell that this session is unknown.
const headers = { cookie: `app_session=${'s'.repeat(43)}` }

export default async function measureDev() {
  const project = await createProject('app', 'sqlite')
  await measureStart(project)
  await measureEdits(project)
}

async function measureStart(project) {
  const plain = createFolder({
    'package.json': '{ "type": "module" }',
    'index.html': '<div id="root"></div><script type="module" src="/src/routes.ts"></script>',
    'vite.config.js': `import react from '@vitejs/plugin-react'
      const { HOST: host, PORT: port } = process.env
      export default { plugins: [react()], server: { host, port: Number(port) } }`,
  })
  cpSync(join(project.root, 'src'), join(plain, 'src'), { recursive: true })
  const startOurs = () => startDev(project)
  const startVite = () => startServer([join(repo, 'node_modules/vite/bin/vite.js')], { cwd: plain })
  const sides = {
    'app dev': [startOurs, firstPage],
    'Plain Vite': [startVite, firstPage],
    'app dev, and then a query': [startOurs, { ...firstPage, ...firstQuery }],
  }
  // Gives both time to fill their dependency caches.
  for (const start of [startOurs, startVite]) await timeStart(start, firstPage, 3000)
  const samples = await interleave(Object.values(sides), 9, (side) => timeStart(...side))

  const [ours, theirs] = samples.map(median)
  printTable(
    'Warm start, until a page and its first module have been sent',
    Object.keys(sides).map((name, side) => ({
      Server: name,
      'Time, ms': withSpread(samples[side]),
      Ratio: times(median(samples[side]) / theirs),
    })),
  )
  printGoal("our time over plain Vite's", ours / theirs, { atMost: 2 })
}

async function timeStart(start, answers, linger = 0) {
  const server = await start()
  for (const [path, expected] of Object.entries(answers)) {
    const text = await readWhenUp(server.url + path)
    if (!text.includes(expected)) throw new Error(`${path} gave:\n${text}\n${server.output()}`)
  }
  const time = performance.now() - server.startedAt
  await sleep(linger)
  await server.stop()
  return time
}

/** Vite opens its port once to see that it is free, and only later for good. */
async function readWhenUp(url) {
  for (let tries = 1; ; tries++) {
    try {
      return await (await fetch(url, { headers })).text()
    } catch (error) {
      if (tries === 1000) throw error
      await sleep(5)
    }
  }
}

async function measureEdits(project) {
  const server = await startDev(project)
  await fetch(server.url)
  const samples = []
  const readings = new Map()
  for (let edit = 1; edit <= 200; edit++) {
    samples.push(await timeEdit(project, server))
    if (edit === 1 || edit % 50 === 0) readings.set(edit, await server.ask('memory'))
  }
  await server.stop()
  printTable('Server edit to new answer', [{ Edits: 200, 'Time, ms': withSpread(samples) }])
  printGoal('the median in ms', median(samples), { atMost: 300 })
  printMemory('Memory of app dev', 'Reloads', readings)
}
