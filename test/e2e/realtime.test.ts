import type { Browser } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { createProject } from 'test-support/project'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

// The todo app, under a base path, with a live list and a chat added. The showcase and cluster
// tests have the sockets of a build.
const project = createProject({
  from: 'apps/todo',
  files: {
    'src/server/realtime.ts': `import { defineRealtime } from '@app/realtime/server'
      declare module '@app/realtime' {
        interface ClientToServerEvents { wave(): void }
        interface ServerToClientEvents { waved(by: string): void }
      }
      export const realtime = defineRealtime({
        authRequired: true,
        setup: (io) => io.on('connection', (socket) => {
          socket.on('wave', () => io.emit('waved', socket.data.user.username))
        }),
      })`,
    'src/pages/tasks.tsx': `import { operations, useQuery } from '@app/operations'
      import { useSocket, useSocketListener } from '@app/realtime'
      import { useState } from 'react'
      export default function Tasks() {
        const { data } = useQuery(operations.getTasks, undefined, { live: true })
        const { socket, isConnected } = useSocket()
        const [waver, setWaver] = useState('')
        useSocketListener('waved', setWaver)
        Object.assign(window, { socket })
        return (
          <>
            <button disabled={!isConnected} onClick={() => socket.emit('wave')}>Wave</button>
            <p id="waver">{waver}</p>
            <p id="tasks">{data?.map((task) => task.description).join()}</p>
          </>
        )
      }`,
  },
})
let browser: Browser
let url: string

beforeAll(async () => {
  project.edit('app.ts', '  routes,\n', `  routes,\n  realtime,\n  baseDir: '/shop',\n`)
  project.edit('app.ts', 'import', `import { realtime } from './src/server/realtime'\nimport`)
  browser = await launchBrowser()
  url = `${(await project.dev()).url}/shop`
})
afterAll(async () => {
  await browser?.close()
  await project.remove()
})

async function openDevice(username: string) {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  const post = (path: string, data: object) => context.request.post(url + path, { data })
  await post('/auth/username/signup', { username, password: 'password123' })
  await post('/auth/username/login', { username, password: 'password123' })
  const page = await context.newPage()
  await page.goto(`${url}/`)
  return { page, post, text: (id: string) => () => page.locator(id).textContent() }
}

test('two devices share events and a live list, until one revokes the other', async () => {
  const [laptop, phone] = [await openDevice('ann'), await openDevice('ann')]
  await laptop.page.getByText('Wave').click({ trial: true })
  await phone.page.getByText('Wave').click()
  await expect.poll(laptop.text('#waver')).toBe('ann')

  await laptop.post('/operations/create-task', { json: { description: 'Milk' } })
  await expect.poll(phone.text('#tasks')).toBe('Milk')

  // The phone's socket drops, its live query is refused, and the guard sends it to log in.
  await laptop.post('/auth/sessions/revoke-others', {})
  await expect.poll(() => phone.page.url()).toContain('/shop/login')
  expect(await laptop.page.getByText('Wave').isEnabled()).toBe(true)
})

test("one user's write refetches their other tab, and nobody else's", async () => {
  const [laptop, phone, stranger] = [
    await openDevice('cy'),
    await openDevice('cy'),
    await openDevice('di'),
  ]
  const add = async (device: typeof laptop, description: string) =>
    (await (await device.post('/operations/create-task', { json: { description } })).json()).json
  const { id } = await add(laptop, 'Milk')
  await add(stranger, 'Tea')
  // A write just before a fetch may be reported once more, so leave that one well behind.
  await stranger.page.reload()
  await expect.poll(phone.text('#tasks')).toBe('Milk')
  await expect.poll(stranger.text('#tasks')).toBe('Tea')

  const fetched: string[][] = []
  stranger.page.on('response', async (response) => {
    if (!response.url().endsWith('/get-tasks')) return
    fetched.push((await response.json()).json.map((task: any) => task.description))
  })
  await laptop.post('/operations/update-task', { json: { id, isDone: true } })
  await add(laptop, 'Eggs')
  await expect.poll(phone.text('#tasks')).toBe('Milk,Eggs')
  await laptop.post('/operations/delete-task', { json: { id } })
  await expect.poll(phone.text('#tasks')).toBe('Eggs')

  // The stranger was listening all along.
  await add(stranger, 'Jam')
  await expect.poll(() => fetched).toEqual([['Tea', 'Jam']])
})

// A logout does this: the server closes the connection while the page is still writing to it.
test('an event for a connection that is closing logs no error', async () => {
  const { page, text } = await openDevice('bob')
  const errors: string[] = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  await page.getByText('Wave').click()
  await expect.poll(text('#waver')).toBe('bob')

  await page.evaluate(() => {
    const { socket } = window as any
    socket.io.engine.transport.ws.close()
    socket.emit('wave')
    return new Promise((resolve) => socket.once('connect', resolve))
  })
  expect(errors.join()).not.toContain('WebSocket')
})
