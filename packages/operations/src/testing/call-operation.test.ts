// @vitest-environment happy-dom
import { expect, test } from 'vitest'
import { z } from 'zod'
import { query } from '../define/operations.js'
import { callOperation } from './index.js'

const getTask = query({
  entities: ['Task'],
  authRequired: true,
  input: z.number(),
  handler: (id, { entities, user }) => (entities.Task as any).findFirst({ id, userId: user.id }),
})
const db = { task: { findFirst: async (where: object) => where } }
const user = { id: 7 }

test('calls as the given user, with the checks', async () => {
  expect(await callOperation(getTask, 1, { user, db })).toEqual({ id: 1, userId: 7 })
  await expect(callOperation(getTask, 1, { db })).rejects.toMatchObject({ statusCode: 401 })
  await expect(callOperation(getTask, NaN, { user, db })).rejects.toMatchObject({ statusCode: 422 })
})

test('says what is missing', async () => {
  await expect(callOperation(getTask, 1, { user })).rejects.toThrow(
    'entities.Task needs a database',
  )
  await expect(callOperation(async () => 1, undefined)).rejects.toThrow('takes what query()')
  await expect((getTask as any)(1)).rejects.toThrow('called without a context')
})
