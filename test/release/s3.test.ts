import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createStorage } from '@app/storage'
import { s3 } from '@app/storage/s3'
import { AwsClient } from 'aws4fetch'
import { freePort } from 'test-support/http'
import { startProcess } from 'test-support/process'
import { findProgram } from 'test-support/programs'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { testContract } from '../../packages/storage/test/contract.js'

const dir = mkdtempSync(join(tmpdir(), 'app-s3-'))
const credentials = { accessKeyId: 'tester', secretAccessKey: 'not-a-real-secret' }
const admin = new AwsClient({ ...credentials, service: 's3', region: 'us-east-1', retries: 0 })
const endpoint = `http://127.0.0.1:${await freePort()}`
const storage = createStorage({ provider: s3({ ...credentials, endpoint, bucket: 'files' }) })
let server: ReturnType<typeof startProcess>

beforeAll(async () => {
  const identity = {
    name: 'tester',
    credentials: [{ accessKey: credentials.accessKeyId, secretKey: credentials.secretAccessKey }],
    actions: ['Admin', 'Read', 'Write', 'List'],
  }
  writeFileSync(join(dir, 's3.json'), JSON.stringify({ identities: [identity] }))
  const flags = [
    '-ip=127.0.0.1',
    '-ip.bind=127.0.0.1',
    `-dir=${dir}`,
    '-master.telemetry=false',
    '-master.volumeSizeLimitMB=64',
    '-volume.max=50',
    '-volume.preStopSeconds=0',
    '-s3',
    `-s3.config=${dir}/s3.json`,
    `-s3.port=${new URL(endpoint).port}`,
    '-s3.port.iceberg=0',
  ]
  for (const part of ['master', 'volume', 'filer', 's3']) {
    flags.push(`-${part}.port.grpc=${await freePort()}`)
    if (part !== 's3') flags.push(`-${part}.port=${await freePort()}`)
  }
  server = startProcess(findProgram('weed'), ['server', ...flags], { cwd: dir })
  await vi.waitFor(
    async () => {
      await admin.fetch(`${endpoint}/files`, { method: 'PUT' })
      await storage.put('ready', 'x'.repeat(10_000))
    },
    { timeout: 120_000, interval: 500 },
  )
})

afterAll(async () => {
  await server.stop('SIGKILL')
  rmSync(dir, { recursive: true, force: true })
})

testContract(() => storage)

test('an upload that failed has left no parts', async () => {
  async function* broken() {
    yield new Uint8Array(9 * 2 ** 20)
    throw new Error('cut off')
  }
  await expect(storage.put('broken', broken())).rejects.toThrow('cut off')
  const answer = await admin.fetch(`${endpoint}/files?uploads`)
  expect([answer.status, (await answer.text()).includes('<Upload>')]).toEqual([200, false])
})

test('list goes on past the first thousand', async () => {
  for (let batch = 0; batch < 21; batch++) {
    await Promise.all(Array.from({ length: 50 }, (_, i) => storage.put(`many/${batch}-${i}`, '')))
  }
  const keys = []
  for await (const { key } of storage.list('many/')) keys.push(key)
  expect([keys.length, new Set(keys).size]).toEqual([1050, 1050])
})

test('a wrong secret or bucket is named', async () => {
  const other = (options: object) =>
    createStorage({ provider: s3({ ...credentials, endpoint, bucket: 'files', ...options }) })
  await expect(other({ secretAccessKey: 'wrong' }).put('a', 'x')).rejects.toThrow(
    '403 SignatureDoesNotMatch',
  )
  await expect(other({ bucket: 'absent' }).get('a')).rejects.toThrow('Check S3_BUCKET')
})
