import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { listen } from 'test-support/http'
import { createPostgresDatabase } from 'test-support/postgres'
import { startProcess, type Env } from 'test-support/process'
import { callOperation, createProject } from 'test-support/project'
import { startSmtpServer } from 'test-support/smtp'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'

const project = createProject({ from: 'test/e2e/fixtures/monitored' })
const smtp = await startSmtpServer()
const env: Env = {
  ...smtp.env,
  DATABASE_URL: await createPostgresDatabase(),
  APP_SECRET: 's'.repeat(32),
  SENTRY_DSN: '',
  OTEL_EXPORTER_OTLP_ENDPOINT: '',
}

/** What the stand-in for the collector and for Sentry was sent, by path. */
const received: { path: string; text: string }[] = []
const standIn = await listen(async (req, res) => {
  const bytes = await buffer(req)
  const text = String(req.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes)
  received.push({ path: req.url!, text })
  res.setHeader('content-type', 'application/json').end('{}')
})
const sentTo = (path: string) => received.filter((one) => one.path.startsWith(path))

function runServer(args: string[], more: Env = {}) {
  const options = { cwd: project.root, env: { ...env, PORT: '0', ...more } }
  const server = startProcess(process.execPath, [join('dist', 'server.js'), ...args], options)
  onTestFinished(async () => {
    await server.stop('SIGKILL')
  })
  return server
}

beforeAll(async () => {
  await project.migrate('init', env)
  await project.build([], env)
})
afterAll(() => Promise.all([project.remove(), smtp.close(), standIn.close()]))

describe('a production build with OpenTelemetry, Sentry and pino', () => {
  const [traceId, parentId] = ['0af7651916cd43dd8448eb211c80319c', 'b7ad6b7169203331']
  const attributesOf = ({ attributes }: any) =>
    Object.fromEntries(attributes.map(({ key, value }: any) => [key, Object.values(value)[0]]))
  const exported = (signal: string, kind: string) =>
    sentTo(`/v1/${signal}`)
      .flatMap(({ text }) => JSON.parse(text)[`resource${kind}`])
      .flatMap((resource) => resource[`scope${kind}`])
      .filter(({ scope }) => scope.name === '@app/otel')
      .flatMap((scope) => scope[kind.toLowerCase()])
  const span = (name: string) => exported('traces', 'Spans').find((one) => one.name === name)
  const points = (name: string): any[] =>
    exported('metrics', 'Metrics')
      .filter((metric) => metric.name === name)
      .flatMap((metric) => (metric.gauge ?? metric.histogram).dataPoints)
      .map((point) => ({ ...point, ...attributesOf(point) }))
  const events = () =>
    sentTo('/api/1/envelope/')
      .flatMap(({ text }) => text.trim().split('\n'))
      .map((line) => JSON.parse(line))
      .filter((item) => item.exception)
  const exporting = { OTEL_EXPORTER_OTLP_ENDPOINT: standIn.url, OTEL_METRIC_EXPORT_INTERVAL: '500' }
  let output = ''

  beforeAll(async () => {
    const server = await project.start({
      ...env,
      ...exporting,
      // Spans then leave only when the plugin flushes them.
      OTEL_BSP_SCHEDULE_DELAY: '600000',
      SENTRY_DSN: `http://key@127.0.0.1:${standIn.port}/1`,
    })
    const headers = { traceparent: `00-${traceId}-${parentId}-01` }
    await fetch(`${server.url}/operations/add-note`, { method: 'POST', headers })
    await smtp.nextMailTo('ann@example.com')
    await callOperation(server.url, 'missing')
    await callOperation(server.url, 'broken')
    await fetch(`${server.url}/api/broken`, { headers: { 'x-request-id': 'request-1' } })
    await server.waitFor(/The job broke/)
    await vi.waitUntil(() => points('db.client.connection.max').length > 0, 20_000)
    const ended = await server.stop()
    if (ended.code !== 0) throw new Error(ended.output)
    output = ended.stdout
  })

  test("a call continues the caller's trace, and holds its direct calls and submits", () => {
    const call = span('operation addNote')
    expect(call).toMatchObject({ traceId, parentSpanId: parentId, kind: 2 })
    expect(attributesOf(call)).toMatchObject({ 'app.request_id': expect.any(String) })
    const inside = exported('traces', 'Spans').filter((one) => one.parentSpanId === call.spanId)
    expect(inside.map(({ name }) => name.split(' ')[0])).toEqual(['submit', 'operation'])
  })

  test('a job has a trace of its own, linked to its submit, with its mail inside', () => {
    const job = span('job announce')
    expect(job.traceId).not.toBe(traceId)
    expect(job.links).toMatchObject([{ traceId, spanId: span('submit announce').spanId }])
    const inside = exported('traces', 'Spans').filter((one) => one.parentSpanId === job.spanId)
    expect(inside.map(({ name }) => name)).toEqual([expect.stringMatching(/^mail /)])
  })

  test("failures are marked, and a caller's mistake is not", () => {
    const names = ['operation broken', 'api brokenApi', 'job brokenJob', 'operation missing']
    expect(names.map((name) => span(name).status.code)).toEqual([2, 2, 2, 0])
    expect(attributesOf(span('operation broken').events[0])).toMatchObject({
      'exception.message': 'The action broke',
    })
  })

  test('durations and the pool are measured', () => {
    expect(points('app.work.duration')).toContainEqual(
      expect.objectContaining({ 'app.name': 'broken', 'error.type': 'RangeError', count: 1 }),
    )
    const ofApp = expect.objectContaining({ 'db.client.connection.pool.name': 'app' })
    expect(points('db.client.connection.wait_time')).toContainEqual(ofApp)
    expect(points('db.client.connection.pending_requests')).toContainEqual(ofApp)
  })

  test('the depth of a queue is measured', async () => {
    const server = await project.start({ ...env, ...exporting }, { args: ['web'] })
    onTestFinished(async () => {
      await server.stop()
    })
    for (let count = 0; count < 2; count++) await callOperation(server.url, 'add-note')
    await expect
      .poll(() => points('app.jobs.waiting'))
      .toContainEqual(expect.objectContaining({ job: 'announce', asDouble: 2 }))
  })

  test('Sentry gets each unexpected error once, with its origin and the line that threw', () => {
    const seen = events().map(({ exception, tags }) => [
      exception.values[0].value,
      tags.kind,
      tags.name,
    ])
    expect(seen.toSorted((a, b) => a.join().localeCompare(b.join()))).toEqual([
      ['Nobody waited', 'operation', 'broken'],
      ['The action broke', 'operation', 'broken'],
      ['The API broke', 'api', 'brokenApi'],
      ['The job broke', 'job', 'brokenJob'],
    ])
    const { tags, exception } = events().find((event) => event.tags.kind === 'api')
    expect(tags.requestId).toBe('request-1')
    expect(exception.values[0].stacktrace.frames.at(-1).filename).toMatch(/src\/server\/notes\.ts$/)
  })

  test('pino writes the whole log', () => {
    const lines = output
      .split('\n')
      .flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []))
    expect(lines.filter((line) => typeof line.level !== 'number')).toEqual([])
    expect(lines.map(({ msg }) => msg)).toEqual(
      expect.arrayContaining(['Listening', 'request', 'API brokenApi failed', 'Shutting down']),
    )
  })
})

describe('SIGTERM', () => {
  // With no handler the process would end by the signal, and have no code. As process 1 it would go on.
  test('ends a server whose app is still loading', async () => {
    const server = runServer([], { HANG_AT: 'import' })
    await server.waitFor(/Hanging at import/)
    expect((await server.stop()).code).toBe(143)
  })

  test('cuts `server.setup` short, and stops the plugins that had started', async () => {
    const server = runServer([], { HANG_AT: 'setup' })
    await server.waitFor(/Hanging at setup/)
    expect(await server.stop()).toMatchObject({
      code: 0,
      output: expect.stringContaining('The chores have stopped'),
    })
  })

  test('waits for background mail', async () => {
    const server = await project.start(env)
    await callOperation(server.url, 'mail-later', 1000)
    expect((await server.stop()).code).toBe(0)
    expect(smtp.received.flatMap(({ recipients }) => recipients)).toContain('late@example.com')
  })

  test('names the mail that it had to cut off', async () => {
    const server = await project.start({ ...env, SHUTDOWN_TIMEOUT: '1500' })
    await callOperation(server.url, 'mail-later', 600_000)
    await callOperation(server.url, 'mail-later', 600_000)
    expect(await server.stop()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('mail digest (2)'),
    })
  })
})

describe("a plugin's command", () => {
  test('runs in the built server, which lists and suggests it', async () => {
    const [ran, help, typo] = await Promise.all(
      [['notes', 'a', '--all'], ['--help'], ['ntoes']].map((args) => runServer(args).exited),
    )
    expect(ran).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\d notes, given a --all$/m),
    })
    expect(help!.stdout).toMatch(/notes +Count the notes/)
    expect(typo).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Did you mean `notes`?'),
    })
  })

  test('runs under `app`', async () => {
    expect(await project.run(['notes', '--all'], env)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\d notes, given --all$/m),
    })
  })
})

test('production does not start without the secret that a plugin needs', async () => {
  expect(await runServer([], { APP_SECRET: '' }).exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('APP_SECRET is not set, and the plugin `chores` needs it'),
  })
})
