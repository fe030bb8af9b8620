import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { resolveDatabaseUrl } from './database-url.js'

const root = resolve("/srv/Team's App 50%25")

test.each([
  [undefined, '.data/app.db'],
  ['', '.data/app.db'],
  ['file:./dev.db?connection_limit=1', 'dev.db'],
  ['file:../dev.db', '../dev.db'],
  ['file:/var/app.db', '/var/app.db'],
  ['file:///var/my%20app.db', '/var/my app.db'],
])('SQLite: %j', (url, path) => {
  const resolved = resolveDatabaseUrl({ provider: 'sqlite', url, root })
  expect(resolved).toBe(`file:${resolve(root, path)}`)
  expect(resolveDatabaseUrl({ provider: 'sqlite', url: resolved, root: '/other' })).toBe(resolved)
})

test.each(['postgres://ann:p%23@localhost/app?schema=a', 'postgresql://ann@/app?host=/run/pg'])(
  'PostgreSQL: %s',
  (url) => {
    expect(resolveDatabaseUrl({ provider: 'postgresql', url, root })).toBe(url)
  },
)

test.each([
  ['sqlite', 'postgresql://ann:secret@localhost/app', 'uses SQLite'],
  ['sqlite', 'file::memory:', 'names no SQLite file'],
  ['postgresql', undefined, 'is not set'],
  ['postgresql', 'file:secret.db', 'does not start with postgresql://'],
  ['postgresql', 'postgresql://ann:secret#1@localhost/app', 'Percent-encode'],
] as const)('%s refuses %s without repeating it', (provider, url, message) => {
  const attempt = () => resolveDatabaseUrl({ provider, url, root })
  expect(attempt).toThrow(message)
  expect(attempt).not.toThrow('secret')
})
