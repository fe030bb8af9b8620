import { startTestApp } from '@app/core/testing'
import { callOperation } from '@app/operations/testing'
import { afterAll, expect, test } from 'vitest'
import * as generated from '../../.app/prisma/client'
import app from '../../app'
import { createTask, deleteTask, getTasks } from './tasks'

// The whole app, on a free port and a database of its own. Its mail is kept, not sent.
const { url, prisma, mail, stop } = await startTestApp(app, { generated })
afterAll(stop)

/** The options with which `callOperation` acts as a new user. */
async function newUser(email: string) {
  const user = await prisma.user.create({ data: { email, password: 'password123' } })
  return { user, db: prisma }
}

test('a task belongs to whoever made it', async () => {
  const [ann, bob] = [await newUser('ann@example.com'), await newUser('bob@example.com')]
  const { id } = await callOperation(createTask, { description: 'Milk' }, ann)

  expect(await callOperation(getTasks, undefined, bob)).toEqual([])
  await expect(callOperation(deleteTask, { id }, bob)).rejects.toMatchObject({ statusCode: 404 })
  expect(await callOperation(getTasks, undefined, ann)).toMatchObject([{ description: 'Milk' }])
})

test('a new user can log in once they have followed the link in their mail', async () => {
  const post = (path: string, body: object) =>
    fetch(`${url}/auth/email/${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    })
  const account = { email: 'cat@example.com', password: 'password123' }

  await post('signup', account)
  expect((await post('login', account)).status).toBe(401)

  const { links } = await mail.next(account.email)
  await post('verify-email', { token: new URL(links[0]!).searchParams.get('token') })
  expect((await post('login', account)).status).toBe(200)
})
