import { action, HttpError, query } from '@app/operations/server'
import { z } from 'zod'

const id = z.int32()
const description = z
  .string()
  .trim()
  .min(1, 'Write what needs doing.')
  .max(200, 'Keep it to 200 characters.')

// Somebody else's task looks like one that does not exist.
const noSuchTask = (): HttpError => new HttpError(404, 'There is no such task.')

export const getTasks = query({
  entities: ['Task'],
  authRequired: true,
  handler: (_args, { entities, user }) =>
    entities.Task.findMany({ where: { userId: user.id }, orderBy: { id: 'asc' } }),
})

export const getTask = query({
  entities: ['Task'],
  authRequired: true,
  input: z.object({ id }),
  handler: async ({ id }, { entities, user }) => {
    const task = await entities.Task.findUnique({ where: { id, userId: user.id } })
    if (!task) throw noSuchTask()
    return task
  },
})

export const createTask = action({
  entities: ['Task'],
  authRequired: true,
  input: z.object({ description }),
  handler: ({ description }, { entities, user }) =>
    entities.Task.create({ data: { description, userId: user.id } }),
})

export const updateTask = action({
  entities: ['Task'],
  authRequired: true,
  input: z.object({ id, isDone: z.boolean() }),
  handler: async ({ id, isDone }, { entities, user }) => {
    const where = { id, userId: user.id }
    const { count } = await entities.Task.updateMany({ where, data: { isDone } })
    if (count === 0) throw noSuchTask()
  },
})

export const deleteTask = action({
  entities: ['Task'],
  authRequired: true,
  input: z.object({ id }),
  handler: async ({ id }, { entities, user }) => {
    const { count } = await entities.Task.deleteMany({ where: { id, userId: user.id } })
    if (count === 0) throw noSuchTask()
  },
})
