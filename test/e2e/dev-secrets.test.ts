import { symlinkSync } from 'node:fs'
import { request, type OutgoingHttpHeaders } from 'node:http'
import { join } from 'node:path'
import { callOperation, createProject, type TestServer } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({
  from: 'test/e2e/fixtures/notes',
  files: {
    '.env.server': 'KEY=SERVER_ONLY_env\nDATABASE_URL=file:./src/notes.db\n',
    '.env': 'KEY=SERVER_ONLY_env\n',
    '.data/dump.json': '"SERVER_ONLY_data"',
    'dist/server/entry.js': 'export default "SERVER_ONLY_dist"',
    'scripts/deploy.ts': 'export default "SERVER_ONLY_script"',
    'src/server/logo.svg': '<svg>SERVER_ONLY_svg</svg>',
    'src/server/style.css': '.SERVER_ONLY_css { color: red }',
    'vite.config.ts': `export default {
      resolve: { alias: { '/~': import.meta.dirname } },
      server: { allowedHosts: ['.tunnel.example.com'] },
    } // SERVER_ONLY_config`,
  },
})
const links = {
  'src/link.ts': 'app.ts',
  'src/link.txt': '.env.server',
  'src/linked': 'src/server',
  'public/link.txt': '.env.server',
  'public/data': '.data',
}
const secretFiles = `
  app.ts app app.js schema.prisma .env.server .env vite.config.ts src/server/notes.ts
  src/server/notes src/server/logo.svg src/server/style.css src/keys.server.ts src/keys.server
  src/notes.db src/notes.db-wal .data/dump.json .app/entry.js .app/prisma/internal/class.ts
  dist/server/entry.js scripts/deploy.ts src/link.ts src/link.txt src/linked/notes.ts link.txt
  data/dump.json`.match(/\S+/g)!
const secret = /SERVER_ONLY|SQLite format|createEntry/
let dev: TestServer

beforeAll(async () => {
  for (const [link, target] of Object.entries(links)) {
    symlinkSync(join(project.root, target), join(project.root, link))
  }
  dev = await project.dev()
  await callOperation(dev.url, 'add-note', { text: 'SERVER_ONLY_row' })
})
afterAll(project.remove)

/** Sends the path as it is: fetch would tidy it first. */
function get(path: string, headers: OutgoingHttpHeaders = {}) {
  return new Promise<{ status?: number; text: string }>((resolve, reject) => {
    request({ host: '127.0.0.1', port: dev.port, path, headers }, async (res) => {
      resolve({ status: res.statusCode, text: Buffer.concat(await res.toArray()).toString() })
    })
      .on('upgrade', (res, socket) =>
        resolve({ status: res.statusCode, text: String(socket.destroy().destroyed) }),
      )
      .on('error', reject)
      .end()
  })
}

function withBase64Decoded(text: string) {
  const encoded = [...text.matchAll(/base64,([\w+/=]+)/g)]
  return text + encoded.map(([, data]) => Buffer.from(data!, 'base64').toString()).join()
}

test('serves browser code, so the same requests do reach files', async () => {
  for (const path of ['/src/shout.ts', `/@fs${project.root}/src/shout.ts?raw`, '/src/shout']) {
    expect((await get(path)).text).toContain('shout')
  }
  await get('/src/pages/home.tsx')
  expect((await get('/.app/prisma/browser.ts')).status).toBe(200)
})

test.each(secretFiles)('never serves %s', async (file) => {
  const percent = file.replace(/[a-z.]/g, (letter) => `%${letter.charCodeAt(0).toString(16)}`)
  const { root } = project
  const suffixes = [
    '',
    '?raw',
    '?import&raw??',
    '?url&inline',
    '?import&inline',
    '?import',
    '?worker_file&type=module',
    '?direct',
    '?x.svg',
    '.map',
    '/',
    '/.',
  ]
  const prefixes = [
    '//',
    '/@id/',
    `/@id${root}/`,
    `/@id/__x00__${root}/`,
    `/@id/file://${root}/`,
    `/@fs/${root}/`,
    '/~/',
    '/src/../',
    '/src/%2e%2e/',
    '/src/..%2f',
    '/src\\..\\',
    '/x/../',
    '/public/../',
    '/node_modules/.vite/deps/../../../',
    `${root}/`,
    `${dev.url}/`,
  ]
  const paths = [
    ...suffixes.flatMap((suffix) => [`/${file}${suffix}`, `/@fs${root}/${file}${suffix}`]),
    ...prefixes.flatMap((prefix) => [prefix + file, `${prefix}${file}?import&raw`]),
    ...[
      percent,
      encodeURI(percent),
      file.toUpperCase(),
      `${file}%00`,
      `${file}#/../src/shout.ts`,
      `${file}?/../src/shout.ts`,
    ].map((form) => `/${form}`),
  ]
  const leaks = await Promise.all(
    paths.map(async (path) => {
      const answers = await Promise.all([get(path), get(path, { 'sec-fetch-dest': 'script' })])
      return answers.some(({ text }) => secret.test(withBase64Decoded(text))) ? [path] : []
    }),
  )
  expect(leaks.flat()).toEqual([])
})

test('fails an import of server code with the chain that leads to it', async () => {
  project.write({
    'src/first.ts': "export * from './second'",
    'src/second.ts': "export * from './server/notes'",
  })
  await get('/src/first.ts')
  expect((await get('/src/second.ts')).text).not.toMatch(secret)
  await dev.waitFor(/src\/first\.ts\n +imports src\/second\.ts\n +imports src\/server\/notes\.ts/)
})

test.each([
  ['@app/operations/server', '@app/operations/server is server-only'],
  ['node:fs', 'node:fs is server-only'],
  ['../.env.server?raw', '.env.server is server-only'],
  ['./link.ts', 'app.ts is server-only'],
  ['@app/core/runtime', 'imports @app/core/runtime, which is private'],
])('keeps %s from browser code', async (specifier, message) => {
  const file = `src/imports-${specifier.replace(/\W/g, '')}.ts`
  project.write({ [file]: `import * as all from '${specifier}'\nconsole.log(all)` })
  expect((await get(`/${file}`)).status).not.toBe(200)
  await expect.poll(dev.output).toContain(message)
})

test('answers only to host names that it knows', async () => {
  const statusFor = async (host: string, path: string, more = {}) =>
    (await get(path, { host, ...more })).status
  for (const path of ['/', '/_app/health', '/src/shout.ts', '/operations/get-notes']) {
    expect(await statusFor('other.example.com', path)).toBe(403)
  }
  for (const host of [
    'localhost.example.com',
    'xlocalhost',
    'a@localhost',
    'xtunnel.example.com',
  ]) {
    expect(await statusFor(host, '/')).toBe(403)
  }
  for (const host of ['localhost:1', 'a.localhost', '[::1]:1', 'a.tunnel.example.com']) {
    expect(await statusFor(host, '/')).toBe(200)
  }
  const upgrade = {
    connection: 'upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
    'sec-websocket-protocol': 'vite-hmr',
  }
  expect(await statusFor('localhost', '/', upgrade)).toBe(101)
  expect(await statusFor('other.example.com', '/', upgrade)).toBe(403)
})
