// The same app with 50 and with 500 routes and operations, each route with a page of its own.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApp } from '../harness/app.js'
import { compare } from '../harness/compare.js'
import { startDev, timeEdit } from '../harness/dev-server.js'
import { buildProject, createProject } from '../harness/project.js'
import { figure, interleave, median, printTable, range } from '../harness/report.js'
import { stopAll } from '../harness/server.js'
import { protocols } from '../peers/protocols.js'

const operationsInFile = 10

export default async function measureLargeApp() {
  const rows = []
  const sides = {}
  for (const count of [50, 500]) {
    const project = await createLargeApp(count)
    const start = performance.now()
    buildProject(project)
    const build = performance.now() - start
    const [starts] = await interleave([project], 3, timeStart)
    const dev = await startDev(project)
    await fetch(dev.url)
    const [edits] = await interleave([dev], 15, () => timeEdit(project, dev))
    await dev.stop()
    rows.push({
      'Routes and operations': count,
      'Build, ms': figure(build),
      'Start to first page, ms': figure(median(starts)),
      'Server edit, ms': figure(median(edits)),
    })
    const calls = range(count).map((n) => ({ name: `op${n}`, args: { n }, expected: 2 * n }))
    sides[`${count} operations`] = {
      server: await startApp(project),
      protocol: protocols.app,
      calls,
    }
  }
  printTable('Build, start and reload', rows)
  await compare('Tiny calls, to each operation in turn', sides, { warmUp: 20_000 })
  await stopAll(Object.values(sides).map(({ server }) => server))
}

async function timeStart(project) {
  const server = await startApp(project)
  const page = await fetch(`${server.url}/section0/1`, { headers: { accept: 'text/html' } })
  const time = performance.now() - server.startedAt
  if (!page.ok) throw new Error(`The page gave ${page.status}.`)
  await server.stop()
  return time
}

async function createLargeApp(count) {
  const groups = range(count / operationsInFile)
  const page = (n) => `import { operations, useQuery } from '@app/operations'
    export default () => <p>{useQuery(operations.op${n}, { n: 1 }).data}</p>`
  const route = (n) => `R${n}: { path: '/section${n}/:id', page: () => import('./pages/${n}') }`
  const operation = (n) =>
    `export const op${n} = query({ input: z.object({ n: z.number() }), handler: ({ n }) => n + ${n} })`
  const group = (n) => `import { query } from '@app/operations/server'
    import { z } from 'zod'
    ${range(operationsInFile)
      .map((offset) => operation(n * operationsInFile + offset))
      .join('\n')}`

  const project = await createProject('app', 'sqlite', {
    'src/routes.ts': `import { defineRoutes } from '@app/router'
      export const routes = defineRoutes({ ${range(count).map(route).join(',\n')} })`,
    ...Object.fromEntries(range(count).map((n) => [`src/pages/${n}.tsx`, page(n)])),
    ...Object.fromEntries(groups.map((n) => [`src/server/${n}.ts`, group(n)])),
  })
  const exports = groups.map((n) => `export * from './${n}'\n`).join('')
  appendFileSync(join(project.root, 'src/server/operations.ts'), exports)
  return project
}
