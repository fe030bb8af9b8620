import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import { query } from '@app/operations/server'
import { defineApp, type DbSeedFn } from '../index.js'
import { api, defineEnv, prisma, type ApiFn, type MiddlewareFn } from '../server/index.js'

interface Delegate {
  findMany(): Promise<{ id: number }[]>
  findUnique(): Promise<{ id: number } | null>
}

declare module '@app/operations' {
  interface RegisterContext {
    db: { task: Delegate; note: Delegate }
    user: { id: number; username: string }
  }
}

api({
  method: 'GET',
  path: '/tasks/:id',
  entities: ['Task'],
  authRequired: true,
  handler(req, _res, context) {
    expectTypeOf(req.params.id).toEqualTypeOf<string>()
    expectTypeOf(context.user.username).toEqualTypeOf<string>()
    expectTypeOf(context.entities.Task).toEqualTypeOf<Delegate>()
    // @ts-expect-error not a param of this path
    expectTypeOf(req.params.other)
    // @ts-expect-error not listed
    expectTypeOf(context.entities.Note)
  },
})

const apart: ApiFn<'Task'> = (_req, res, context) => res.json(context.user?.id)
api({ method: 'POST', path: '/a/:id', entities: ['Task'], handler: apart })

// @ts-expect-error the caller may be anonymous
api({ method: 'GET', path: '/a', handler: (_req, _res, context) => context.user.id })
// @ts-expect-error not a model
api({ method: 'GET', path: '/a', entities: ['Taks'], handler() {} })
// @ts-expect-error not a method
api({ method: 'FETCH', path: '/a', handler() {} })

const env = defineEnv(z.object({ SIZE: z.coerce.number() }))
expectTypeOf(env.SIZE).toEqualTypeOf<number>()
expectTypeOf(prisma.task).toEqualTypeOf<Delegate>()

const seed: DbSeedFn = (client) => expectTypeOf(client.note).toEqualTypeOf<Delegate>()
const middleware: MiddlewareFn = (map) => map.delete('cookies')
const ping = query({ handler: () => 'pong' })
const app = defineApp({
  title: 'A',
  operations: { ping },
  env,
  seeds: { seed },
  server: { middleware },
})
expectTypeOf(app.operations.ping).toEqualTypeOf<typeof ping>()
// @ts-expect-error unknown key
defineApp({ title: 'A', opertions: {} })
// @ts-expect-error no title
defineApp({})
