// What the type checker pays for operations, beside tRPC on the same handlers, and for routes.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { printGoal, printTable, range } from '../harness/report.js'
import { createFolder, peersDir, repo } from '../harness/scratch.js'

const compilers = {
  'TypeScript 5.9': [join(repo, 'test/node_modules/typescript/bin/tsc')],
  // Each of its threads would instantiate the shared types again.
  'TypeScript 7': [join(repo, 'node_modules/typescript/bin/tsc'), '--singleThreaded'],
}
const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  jsx: 'react-jsx',
  module: 'Preserve',
  target: 'ES2023',
  types: ['node'],
}

const lines = (count, write) => range(count).map(write).join('\n')
const input = (n) => `z.object({ id: z.number(), text${n}: z.string() })`
const output = (n) => `({ id: input.id, out${n}: input.text${n} })`
const hook = (n, read, write) =>
  `export function use${n}(): [string | undefined, Promise<{ out${n}: string }>] {
    const args = { id: 1, text${n}: '' }
    return [${read}.data?.out${n}, ${write}(args)]
  }`

/** Half are queries and half are actions, and each is used through a hook. */
const operations = (count, use = '') => ({
  'server.ts': `import { action, middleware, query } from '@app/operations/server'
    import { z } from 'zod'
    const owner = middleware({ handler: ({ id }: { id: number }, _, next) => next({ owner: id }) })
    ${lines(count / 2, (n) => {
      const options = use
        ? `{ input: ${input(n)}, use: [${use}], handler: async (input, { owner }) => ({ id: owner, out${n}: input.text${n} }) }`
        : `{ input: ${input(n)}, handler: async (input) => ${output(n)} }`
      return `export const get${n} = query(${options}), set${n} = action(${options})`
    })}`,
  'page.ts': `import { operations, useAction, useQuery } from '@app/operations'
    declare module '@app/operations' {
      interface RegisterOperations { operations: typeof import('./server') }
    }
    ${lines(count / 2, (n) => hook(n, `useQuery(operations.get${n}, args)`, `useAction(operations.set${n})`))}`,
})

const procedures = (count) => ({
  'server.ts': `import { initTRPC } from '@trpc/server'
    import superjson from 'superjson'
    import { z } from 'zod'
    const t = initTRPC.create({ transformer: superjson })
    export const router = t.router({
      ${lines(count / 2, (n) => {
        const [start, handler] = [
          `t.procedure.input(${input(n)})`,
          `async ({ input }) => ${output(n)}`,
        ]
        return `get${n}: ${start}.query(${handler}), set${n}: ${start}.mutation(${handler}),`
      })}
    })`,
  'page.ts': `import { useMutation, useQuery } from '@tanstack/react-query'
    import { createTRPCContext } from '@trpc/tanstack-react-query'
    import type { router } from './server'
    const { useTRPC } = createTRPCContext<typeof router>()
    ${lines(count / 2, (n) => hook(n, `useQuery(useTRPC().get${n}.queryOptions(args))`, `useMutation(useTRPC().set${n}.mutationOptions()).mutateAsync`))}`,
})

/** Each route has a loader, a link and a `useParams`. */
const routes = (count) => ({
  'app.tsx': `import { defineRoutes, Link, useParams } from '@app/router'
    const page = async () => () => null
    const routes = defineRoutes({
      ${lines(count, (n) => `R${n}: { path: '/section${n}/:id/details?', page, loader({ params }) { params.id.trim() } },`)}
    })
    declare module '@app/router' { interface RegisterRoutes { routes: typeof routes } }
    ${lines(count, (n) => `export const P${n} = () => <Link to="/section${n}/:id" params={useParams('/section${n}/:id')} />`)}`,
})

export default function measureTypes() {
  for (const [version, compiler] of Object.entries(compilers)) {
    const rows = Object.entries({
      '50 operations': operations(50),
      '500 operations': operations(500),
      '500 tRPC procedures': procedures(500),
      '500 operations with a middleware': operations(500, 'owner'),
      '50 routes': routes(50),
      '500 routes': routes(500),
    }).map(([name, files]) => ({ Program: name, ...check(compiler, files) }))
    printTable(version, rows)
    const [, ours, theirs, behind] = rows.map((row) => row.Instantiations)
    printGoal("our instantiations over tRPC's", ours / theirs, { atMost: 0.5 })
    printGoal('the same with a middleware each', behind / theirs, { atMost: 0.6 })
  }
}

function check(compiler, files) {
  const tsconfig = JSON.stringify({ compilerOptions })
  const cwd = createFolder({ ...files, 'tsconfig.json': tsconfig }, peersDir)
  const args = [...compiler, '--extendedDiagnostics']
  const report = execFileSync(process.execPath, args, { cwd, encoding: 'utf8' })
  return {
    Instantiations: Number(/Instantiations:\s+(\d+)/.exec(report)[1]),
    'Check time': /Check time:\s+(\S+)/.exec(report)[1],
  }
}
