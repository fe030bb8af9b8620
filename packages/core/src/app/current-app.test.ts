import { createContext, query } from '@app/operations/server'
import { expect, test } from 'vitest'
import { runApp } from '../../test/run-app.js'
import { prisma } from './current-app.js'

const countTasks = query({
  entities: ['Task'],
  handler: (_args, { entities }: any) => entities.Task.count(),
})
const context = () => createContext({ db: prisma as object })

test('`prisma` makes a context of the app that is running, and none before one is', async () => {
  expect(context).toThrow('`prisma` was used before the app had started')
  const first = await runApp({})
  await context().transaction(({ entities }: any) =>
    entities.Task.create({ data: { description: 'Milk' } }),
  )
  expect(await countTasks(undefined, context())).toBe(1)
  await first.stop()
  await runApp({})
  expect(await countTasks(undefined, context())).toBe(0)
})
