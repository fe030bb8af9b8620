import { startTestApp } from '@app/core/testing'
import { callOperation } from '@app/operations/testing'
import { afterAll, expect, test } from 'vitest'
import * as generated from '../../.app/prisma/client'
import app from '../../app'
import { createTask, deleteTask, getTasks } from './tasks'

// The whole app, on a free port and a database of its own.
const { url, prisma, stop } = await startTestApp(app, { generated })
afterAll(stop)

/** The options with which `callOperation` acts as a new user. */
async function newUser(username: string) {
  const user = await prisma.user.create({ data: { username, password: 'password123' } })
  return { user, db: prisma }
}

test('a task belongs to whoever made it', async () => {
  const [ann, bob] = [await newUser('ann'), await newUser('bob')]
  const { id } = await callOperation(createTask, { description: 'Milk' }, ann)

  expect(await callOperation(getTasks, undefined, bob)).toEqual([])
  await expect(callOperation(deleteTask, { id }, bob)).rejects.toMatchObject({ statusCode: 404 })
  expect(await callOperation(getTasks, undefined, ann)).toMatchObject([{ description: 'Milk' }])
})

test('a visitor who is not logged in gets no tasks', async () => {
  const response = await fetch(`${url}/operations/get-tasks`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ json: null }),
  })
  expect(response.status).toBe(401)
})
