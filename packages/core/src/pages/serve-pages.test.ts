import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { defineRoutes } from '@app/router'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { runApp } from '../../test/run-app.js'

const page = async () => () => null
const routes = defineRoutes({
  Home: { path: '/', page },
  About: { path: '/about', page },
  User: { path: '/user/:name', page },
})
const navigation = { accept: 'text/html,*/*' }
const script = 'console.log(1)'
let dist: string

beforeAll(async () => {
  dist = await mkdtemp(join(tmpdir(), 'app-dist-'))
  const about = { html: '<h1>About us</h1>', title: 'About', tags: '<!-- about -->' }
  const files = {
    'manifest.json': JSON.stringify({
      tags: '<!-- tags -->',
      hashedFiles: ['assets/main-Ab3_x9Qz.js'],
      prerendered: { '/about': about },
    }),
    'client/assets/main-Ab3_x9Qz.js': script,
    'client/assets/main-Ab3_x9Qz.js.br': brotliCompressSync(script),
    'client/assets/main-Ab3_x9Qz.js.gz': gzipSync(script),
    'client/assets/logo-darkmode.svg': 'public, though it looks hashed',
    'client/a b.txt': 'public',
    'client/.hidden': 'hidden',
    'client/.well-known/security.txt': 'contact',
  }
  for (const [file, content] of Object.entries(files)) {
    await mkdir(dirname(join(dist, file)), { recursive: true })
    await writeFile(join(dist, file), content)
  }
})
afterAll(() => rm(dist, { recursive: true }))

test('the shell has the title as text and the head as written, and is not cached', async () => {
  const head = '<meta name="theme-color" content="#fff">'
  const app = await runApp({ routes, title: '</title></script><b>$&', head: [head] }, { dist })
  const response = await app.get('/')
  const html = await response.text()
  expect(response.headers.get('cache-control')).toBe('no-cache')
  expect(html).toContain('<title>&lt;/title&gt;&lt;/script&gt;&lt;b&gt;$&amp;</title>')
  expect(html).not.toContain('<b>')
  expect(html).toContain(head)
  expect(await (await app.get('/about/')).text()).toContain(
    '<div id="root"><h1>About us</h1></div>',
  )
})

test('only pages fall back to the shell', async () => {
  const app = await runApp({ routes }, { dist })
  const answer = async (path: string, headers?: Record<string, string>) => {
    const response = await app.get(path, headers)
    return `${response.status} ${/html|json/.exec(response.headers.get('content-type')!)?.[0]}`
  }
  expect(await answer('/user/ann')).toBe('200 html')
  expect(await answer('/user/ann.lee', navigation)).toBe('200 html')
  expect(await answer('/nowhere', navigation)).toBe('404 html')
  expect(await answer('/user/ann', { accept: 'application/json' })).toBe('404 json')
  expect(await answer('/user/photo.png', { accept: 'image/*,*/*' })).toBe('404 json')
  for (const path of [
    '/assets/old-Ab3_x9Qz.js',
    '/api/x',
    '/auth/x',
    '/_app/x',
    '/logo.png',
    '/operations/x',
  ]) {
    expect(await answer(path, navigation), path).toBe('404 json')
  }
  expect((await app.post('/', '{}')).status).toBe(404)
})

test('hashed assets are compressed and cached for long; other files are revalidated', async () => {
  const app = await runApp({ routes }, { dist })
  for (const [accepted, used] of [
    ['gzip, br', 'br'],
    ['gzip, br;q=0', 'gzip'],
    ['identity', null],
  ]) {
    const response = await app.get('/assets/main-Ab3_x9Qz.js', { 'accept-encoding': accepted! })
    expect(response.headers.get('content-encoding')).toBe(used)
    expect(response.headers.get('content-type')).toContain('javascript')
    expect(response.headers.get('cache-control')).toContain('immutable')
    expect(response.headers.get('vary')).toContain('accept-encoding')
    expect(await response.text()).toBe(script)
  }
  for (const path of ['/a%20b.txt', '/assets/logo-darkmode.svg']) {
    expect((await app.get(path)).headers.get('cache-control'), path).toBe('no-cache')
  }
  expect((await app.get('/a%20b.txt', { range: 'bytes=50-' })).status).toBe(416)
  expect((await app.get('/.well-known/security.txt')).status).toBe(200)
  for (const path of ['/.hidden', '/..%2fmanifest.json', '/manifest.json', '/%E0%A4%A.js']) {
    expect((await app.get(path)).status, path).toBe(404)
  }
})

test('middleware on a prefix guards its files, however their path is escaped', async () => {
  const refuse = (map: any) => map.set('gate', (_req: any, res: any) => res.sendStatus(403))
  const app = await runApp({ server: { pathMiddleware: { '/.well-known': refuse } } }, { dist })
  expect((await app.get('/.well-known/security.txt')).status).toBe(403)
  expect((await app.get('/.%77ell-known/security.txt')).status).toBe(403)
  expect((await app.get('/.well-known%2Fsecurity.txt')).status).toBe(404)
})

test('baseDir holds pages and assets, and the root leads to it', async () => {
  const app = await runApp({ routes, baseDir: '/shop' }, { dist })
  const outside = (path: string) => fetch(new URL(path, app.url), { redirect: 'manual' })
  expect((await app.get('')).status).toBe(200)
  expect((await app.get('/user/ann')).status).toBe(200)
  expect(await (await app.get('/a%20b.txt')).text()).toBe('public')
  expect((await outside('/')).headers.get('location')).toBe('/shop/')
  expect((await outside('/user/ann')).status).toBe(404)
  expect((await outside('/_app/health')).status).toBe(200)
  expect((await app.get('/_app/health')).status).toBe(200)
})
