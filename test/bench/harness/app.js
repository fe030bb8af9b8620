// Our side of every comparison: fixtures/app, built and run as in production.
import { hash, randomBytes } from 'node:crypto'
import { makeTasks } from '../fixtures/app/src/server/tasks.js'
import { protocols } from '../peers/protocols.js'
import { buildProject, createProject, withPrisma } from './project.js'
import { range } from './report.js'
import { startServer } from './server.js'

const userCount = 1000
const apps = {}

/** The built app, with 1,000 users, of whom the first has 100 tasks. Parts share it. */
export function builtApp(provider) {
  return (apps[provider] ??= prepare(provider))
}

/** `variant` is one of those in fixtures/app/app.ts. */
export function startApp({ root, env }, variant = '') {
  const settings = { ...env, NODE_ENV: 'production', VARIANT: variant }
  return startServer(['dist/server.js'], { cwd: root, env: settings })
}

export async function post({ url }, path, body, headers) {
  const response = await fetch(url + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', origin: url, ...headers },
    body,
  })
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`)
  return response
}

export async function callOperation(server, name, args) {
  const { path, body } = protocols.app.encode(name, args)
  return protocols.app.decode(await (await post(server, path, body)).text())
}

/** Leaves the app with `count` sessions, spread over its users. Gives their cookies. */
export function resetSessions(app, count) {
  const secrets = range(count).map(() => randomBytes(32).toString('base64url'))
  const userIdOf = (index) => (index % userCount) + 1
  const data = secrets.map((secret, index) => ({
    ...app.session,
    id: hash('sha256', secret, 'base64url'),
    userId: userIdOf(index),
  }))
  return withPrisma(app, async ({ authSession }) => {
    await authSession.deleteMany()
    for (let at = 0; at < count; at += 5000) {
      await authSession.createMany({ data: data.slice(at, at + 5000) })
    }
    return secrets.map((secret, i) => ({ cookie: `app_session=${secret}`, userId: userIdOf(i) }))
  })
}

/** Hashing a password is slow by design, so one user logs in and the others are copies. */
async function prepare(provider) {
  const project = await createProject('app', provider)
  buildProject(project)
  const server = await startApp(project)
  const credentials = JSON.stringify({ username: 'user1', password: 'a long password 1' })
  await post(server, '/auth/username/signup', credentials)
  await post(server, '/auth/username/login', credentials)
  await server.stop()

  return withPrisma(project, async ({ user, task, authSession }) => {
    const { password } = await user.findFirst()
    const others = range(userCount - 1).map((n) => ({ username: `user${n + 2}`, password }))
    await user.createMany({ data: others })
    await task.createMany({ data: makeTasks(100) })
    return { ...project, session: await authSession.findFirst() }
  })
}
