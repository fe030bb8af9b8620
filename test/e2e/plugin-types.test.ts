import { join } from 'node:path'
import { createProject } from 'test-support/project'
import { compilers } from 'test-support/type-check'
import { afterAll, beforeAll, expect, test } from 'vitest'

// Each result below depends on the context, whose fields depend on plugins that hold those results.
const files = {
  'package.json': '{ "type": "module", "imports": { "#server/*": "./src/server/*.ts" } }',
  'schema.prisma': `datasource db {
  provider = "sqlite"
}

model Task {
  id Int @id
}
`,
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      module: 'Preserve',
      target: 'ES2023',
      types: ['node'],
      strict: true,
      skipLibCheck: true,
      noEmit: true,
      noUnusedLocals: true,
      allowImportingTsExtensions: true,
    },
    include: ['app.ts', 'src', '.app/entry.d.ts'],
  }),
  'src/server/billing.ts': `import { definePlugin as plugin } from '@app/core/plugin'
import { query } from '@app/operations/server'

const client = { planOf: (id: number) => ({ id, name: 'é😀' }) }
const getPlan = query({ handler: (id: number, context) => context.billing.planOf(id) })

export const billing = plugin({
  name: 'billing',
  operations: { getPlan },
  context: ({ user }) => ({ billing: client, isGuest: user === null }),
  start: () => ({ testing: { refund: (cents: number) => cents } }),
})
`,
  'src/server/plugins.ts': `import { definePlugin } from '@app/core/plugin'
import { query, type Context } from '@app/operations/server'
export * from './billing'

export function flags<const Name extends string>(options: {
  names: Name[]
  isOn(name: Name, context: Context): boolean
}) {
  const plugin = definePlugin({
    name: 'flags',
    operations: { getFlags: query({ handler: (_args, context) => context.entities.Task.count() }) },
    context: () => ({ flagNames: options.names }),
  })
  return { ...plugin, size: options.names.length }
}
`,
  'app.ts': `import { defineApp } from '@app/core'
import { definePlugin } from '@app/core/plugin'
import { api } from '@app/core/server'
import { query } from '@app/operations/server'
import * as own from '#server/plugins'

const getAll = query({
  handler: (_args, { now, flagNames, isGuest }) => ({ now, flagNames, isGuest }),
})
const more = [own.flags({ names: ['dark'], isOn: (_name, context) => context.isGuest })] as const

const app = defineApp({
  title: 'Plugins',
  operations: { getAll },
  apis: { plan: api({ method: 'GET', path: '/plan', handler: (_req, res, context) => res.json(context.billing.planOf(1)) }) },
  plugins: [own.billing, ...more, definePlugin({ name: 'clock', context: () => ({ now: new Date() }) })],
})
export default app
`,
  'src/uses.ts': `import { startTestApp } from '@app/core/testing'
import { operations } from '@app/operations'
import { query } from '@app/operations/server'
import { expectTypeOf } from 'vitest'
import * as generated from '../.app/prisma/client'
import app from '../app'

expectTypeOf(await operations.getPlan(1)).toEqualTypeOf<{ id: number; name: string }>()
expectTypeOf(await operations.getFlags()).toEqualTypeOf<number>()
expectTypeOf(await operations.getAll()).toEqualTypeOf<{ now: Date; flagNames: 'dark'[]; isGuest: boolean }>()
expectTypeOf((await startTestApp(app, { generated })).refund).toEqualTypeOf<(cents: number) => number>()
// @ts-expect-error: it takes a number
await operations.getPlan('1')
// @ts-expect-error: no plugin adds this
query({ handler: (_args, context) => context.storage })
`,
}

const project = createProject({ files })
beforeAll(async () => {
  const { code, output } = await project.run(['generate'])
  if (code !== 0) throw new Error(output)
})
afterAll(project.remove)

test.each(Object.entries(compilers))(
  "%s infers what the project's own plugins add, however they reach the list",
  async (_name, check) => {
    const { errors, files: checked } = await check(join(project.root, 'tsconfig.json'))
    expect(errors).toEqual([])
    expect(checked).toContainEqual(expect.stringMatching(/src\/uses\.ts$/))
  },
)
