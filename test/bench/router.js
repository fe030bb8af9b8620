// The router's size in a bundle, and how its types and matching grow with the number of routes.
// Build the packages, then: node test/bench/router.js
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { checkRoutes, defineRoutes, matchesRoute } from '@app/router'
import { prerenderRoute } from '@app/router/server'
import { build } from 'vite'

const repo = join(import.meta.dirname, '../..')
mkdirSync(join(repo, '.tmp'), { recursive: true })
const dir = mkdtempSync(join(repo, '.tmp/router-bench-'))
const range = (count) => Array.from({ length: count }, (_, index) => index)
const pathOf = (index) => `/section${index}/:id/details?`

async function gzippedBytes(names) {
  const input = join(dir, 'entry.js')
  writeFileSync(input, `export { ${names} } from '@app/router'`)
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    build: {
      write: false,
      rollupOptions: { input, external: [/^react/], preserveEntrySignatures: 'strict' },
    },
  })
  return gzipSync(output[0].code, { level: 9 }).length
}

/** Each route has a loader, a link and a `useParams`. */
function checkTypes(count, compiler) {
  const lines = (write) => range(count).map(write).join('\n')
  writeFileSync(
    join(dir, 'app.tsx'),
    `import { defineRoutes, Link, useParams } from '@app/router'
    const page = async () => () => null
    const routes = defineRoutes({
      ${lines((i) => `R${i}: { path: '${pathOf(i)}', page, loader({ params }) { params.id.trim() } },`)}
    })
    declare module '@app/router' { interface RegisterRoutes { routes: typeof routes } }
    ${lines((i) => `export const P${i} = () => <Link to="/section${i}/:id" params={useParams('/section${i}/:id')} />`)}`,
  )
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    types: [],
    jsx: 'react-jsx',
    module: 'NodeNext',
  }
  writeFileSync(join(dir, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['app.tsx'] }))
  const args = [join(repo, compiler), '-p', dir, '--extendedDiagnostics']
  const report = execFileSync(process.execPath, args, { encoding: 'utf8' })
  return `${/Instantiations:\s+(\d+)/.exec(report)[1]} in ${/Check time:\s+(\S+)/.exec(report)[1]}`
}

async function cpuMilliseconds(runs, work) {
  await work()
  const start = process.cpuUsage()
  for (let run = 0; run < runs; run++) await work()
  const { user, system } = process.cpuUsage(start)
  return Number(((user + system) / runs / 1000).toPrecision(2))
}

async function measure(count) {
  const page = async () => () => null
  const routes = defineRoutes(
    Object.fromEntries(range(count).map((i) => [`R${i}`, { path: pathOf(i), page }])),
  )
  const last = `/section${count - 1}/1`
  if (!matchesRoute(routes, last)) throw new Error(`${last} did not match`)
  return {
    'instantiations, TypeScript 5.9': checkTypes(count, 'test/node_modules/typescript/bin/tsc'),
    'instantiations, TypeScript 7': checkTypes(count, 'node_modules/typescript/bin/tsc'),
    'checkRoutes, ms': await cpuMilliseconds(20, () => checkRoutes(routes)),
    'matchesRoute, ms': await cpuMilliseconds(20_000, () => matchesRoute(routes, last)),
    'new router and first page, ms': await cpuMilliseconds(20, () => prerenderRoute(routes, last)),
  }
}

try {
  const core = 'defineRoutes, createRouter, RouterProvider, Link'
  const rest =
    'NavLink, Navigate, useNavigate, useParams, useSearch, useLoaderData, useBlocker, redirect, notFound, routerReady'
  console.log('Bytes, min+gzip:', {
    'routes, router and Link': await gzippedBytes(core),
    'everything for the browser': await gzippedBytes(`${core}, ${rest}`),
  })
  for (const count of [50, 500]) console.log(`${count} routes:`, await measure(count))
} finally {
  rmSync(dir, { recursive: true })
}
