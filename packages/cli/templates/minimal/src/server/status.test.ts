import { startTestApp } from '@app/core/testing'
import { callOperation } from '@app/operations/testing'
import { afterAll, expect, test } from 'vitest'
import * as generated from '../../.app/prisma/client'
import app from '../../app'
import { getStatus } from './status'

// The whole app, on a free port and a database of its own.
const { url, prisma, stop } = await startTestApp(app, { generated })
afterAll(stop)

test('the app starts', async () => {
  expect((await fetch(`${url}/_app/health`)).status).toBe(200)
})

test('getStatus tells the time', async () => {
  const { time } = await callOperation(getStatus, undefined, { db: prisma })
  expect(time).toBeInstanceOf(Date)
})
