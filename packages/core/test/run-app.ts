import { dirname, join } from 'node:path'
import { createTestDatabase } from 'test-support/database'
import { onTestFinished } from 'vitest'
import { defineApp, type AppConfig } from '../src/index.js'
import { startTestApp, type TestAppOptions } from '../src/testing/index.js'

export const models = `model Task {
  id          Int    @id @default(autoincrement())
  description String
}

model Note {
  id   Int    @id @default(autoincrement())
  text String
}`

export async function project(provider: 'sqlite' | 'postgresql' = 'sqlite') {
  const { clientPath, close, PrismaClient, Prisma, schema } = await createTestDatabase(
    provider,
    models,
  )
  await close()
  return { root: join(dirname(clientPath), '../..'), generated: { PrismaClient, Prisma }, schema }
}

let shared: ReturnType<typeof project> | undefined

/** Runs an app until the end of the current test. */
export async function runApp(config: Partial<AppConfig>, options?: Partial<TestAppOptions>) {
  const { root, generated } = await (shared ??= project())
  const app = defineApp({ title: 'Test', ...config })
  const running = await startTestApp(app, { root, generated, ...options })
  onTestFinished(running.stop)
  return {
    ...running,
    prisma: running.prisma as any,
    get: (path: string, headers?: Record<string, string>) =>
      fetch(running.url + path, { headers, redirect: 'manual' }),
    post: (path: string, body: string, headers?: Record<string, string>) =>
      fetch(running.url + path, {
        method: 'POST',
        body,
        headers: { 'content-type': 'application/json', ...headers },
      }),
  }
}

/** An auth plugin that takes the cookie `user=<id>` at its word. Core may not import @app/auth. */
export const cookieAuth = {
  '~plugin': {
    name: 'auth',
    start: () => ({
      authenticate: async (req: any) => {
        const id = /user=(\d+)/.exec(req.headers.cookie ?? '')?.[1]
        return id ? { user: { id: Number(id) }, session: id } : null
      },
    }),
  },
}
