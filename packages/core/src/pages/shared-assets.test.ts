import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import express from 'express'
import { createTestDatabase, providers } from 'test-support/database'
import { listen } from 'test-support/http'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { models } from '../../test/run-app.js'
import { shareAssets } from './shared-assets.js'

const image = Buffer.from([0, 255, 1, 128])

/** Starts an instance whose build has a script and an image of this name. */
async function startBuild(database: object, name: string) {
  const dir = await mkdtemp(join(tmpdir(), 'app-client-'))
  const files = [`assets/${name}-Ab3_x9Qz.js`, `assets/${name}-Ab3_x9Qz.png`]
  await mkdir(join(dir, 'assets'))
  await writeFile(join(dir, `${files[0]}.gz`), gzipSync(`// ${name}`))
  await writeFile(join(dir, files[1]!), image)
  const warn = vi.fn()
  const stopping = new AbortController()
  const handle = await shareAssets({ database, log: { warn } } as any, dir, files, stopping.signal)
  const { url, close } = await listen(express().use(handle))
  onTestFinished(async () => {
    stopping.abort()
    await Promise.all([close(), rm(dir, { recursive: true })])
  })
  const get = (file: string, encoding = 'gzip') =>
    fetch(`${url}/assets/${file}`, { headers: { 'accept-encoding': encoding } })
  return { get, warn }
}

describe.each(providers)('on %s', (provider) => {
  test("instances that start together serve each other's files, until those are old", async () => {
    const { database, close } = await createTestDatabase(provider, models)
    onTestFinished(close)
    const [old, next] = await Promise.all(['über', 'new'].map((it) => startBuild(database, it)))
    expect([...old!.warn.mock.calls, ...next!.warn.mock.calls]).toEqual([])
    for (const encoding of ['gzip', 'identity']) {
      const response = await next!.get('über-Ab3_x9Qz.js', encoding)
      expect(response.headers.get('content-type')).toContain('javascript')
      expect(await response.text()).toBe('// über')
    }
    expect(Buffer.from(await (await old!.get('new-Ab3_x9Qz.png')).arrayBuffer())).toEqual(image)
    for (const file of ['other-Ab3_x9Qz.js', '%00-Ab3_x9Qz.js']) {
      expect((await next!.get(file)).status).toBe(404)
    }

    await database.untrackedSql('UPDATE _app_assets SET seen_at = seen_at - 73 * 3600000')
    await startBuild(database, 'new')
    expect((await next!.get('über-Ab3_x9Qz.js')).status).toBe(404)
    expect((await old!.get('new-Ab3_x9Qz.js')).status).toBe(200)
  })

  test('a table that cannot be written is one warning, and the server starts', async () => {
    const { database, close } = await createTestDatabase(provider, models)
    onTestFinished(close)
    await database.untrackedSql('CREATE TABLE _app_assets (other TEXT)')
    const { warn, get } = await startBuild(database, 'new')
    expect(warn.mock.calls).toEqual([[expect.stringContaining('shareAssets'), expect.anything()]])
    expect((await get('old-Ab3_x9Qz.js')).status).toBe(404)
  })
})
