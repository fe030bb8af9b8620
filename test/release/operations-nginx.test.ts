import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from '@app/operations'
import { action, createOperationsHandler, stream } from '@app/operations/server'
import express from 'express'
import { freePort, listen } from 'test-support/http'
import { startProcess } from 'test-support/process'
import { findProgram } from 'test-support/programs'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'

const READ_TIMEOUT_SECONDS = 3
const gate = new EventTarget()
const ended = vi.fn()
const operations = {
  talk: stream({
    async *handler(_args: void, { signal }) {
      try {
        yield 'first'
        await once(gate, 'open', { signal })
        yield 'second'
      } finally {
        ended(signal.aborted)
      }
    },
  }),
  attach: action({ files: { maxBytes: 100_000 }, handler: (file: File) => [file.name, file.size] }),
}

const dir = mkdtempSync(join(tmpdir(), 'nginx-'))
let app: Awaited<ReturnType<typeof listen>>
let nginx: ReturnType<typeof startProcess>
let api: ReturnType<typeof createClient<typeof operations>>

beforeAll(async () => {
  app = await listen(express().use(createOperationsHandler({ operations, heartbeat: 200 })))
  const port = await freePort()
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${dir}/${name};`,
  )
  // Buffering is on, as by default, and so is compression of every type.
  writeFileSync(
    join(dir, 'nginx.conf'),
    `daemon off; master_process off; pid ${dir}/pid; error_log stderr; events {}
    http {
      access_log off; gzip on; gzip_types *; gzip_proxied any; ${folders.join(' ')}
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass ${app.url}; proxy_read_timeout ${READ_TIMEOUT_SECONDS}s; }
      }
    }`,
  )
  nginx = startProcess(findProgram('nginx'), ['-p', dir, '-e', 'stderr', '-c', 'nginx.conf'], {
    cwd: dir,
  })
  const url = `http://127.0.0.1:${port}`
  await vi.waitFor(() => fetch(url), { timeout: 20_000 })
  api = createClient({ url })
})
afterAll(async () => {
  await nginx?.stop()
  await app?.close()
  rmSync(dir, { recursive: true })
})

test("a value arrives at once, and a silence outlasts nginx's read timeout", async () => {
  const seen = []
  for await (const value of api.talk()) {
    if (seen.push(value) > 1) continue
    await sleep(READ_TIMEOUT_SECONDS * 1500)
    gate.dispatchEvent(new Event('open'))
  }
  expect([seen, ended.mock.lastCall]).toEqual([['first', 'second'], [false]])
})

test('cancelling reaches the generator', async () => {
  ended.mockClear()
  for await (const _ of api.talk()) break
  await expect.poll(() => ended.mock.calls).toEqual([[true]])
})

test('a file passes, and one past the limit is a 413', async () => {
  const ofSize = (size: number) => new File([new Uint8Array(size)], 'é ü.pdf')
  expect(await api.attach(ofSize(100_000))).toEqual(['é ü.pdf', 100_000])
  await expect(api.attach(ofSize(100_001))).rejects.toMatchObject({ statusCode: 413 })
})
