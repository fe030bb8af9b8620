// A third party's view of a public API: types generated from the document, and a client typed by them.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createOperationsHandler } from '@app/operations/server'
import express from 'express'
import generate, { astToString } from 'openapi-typescript'
import { listen } from 'test-support/http'
import { root } from 'test-support/repo'
import { compilers } from 'test-support/type-check'
import { expect, onTestFinished, test } from 'vitest'
import { publicApi } from '../../packages/operations/test/public-api.js'

const program = `import createClient from 'openapi-fetch'
import type { components, paths } from './api.js'

export default async function run(baseUrl: string) {
  const api = createClient<paths>({ baseUrl, headers: { authorization: 'Bearer 7' } })
  const byId = { params: { path: { id: 1 } } }
  const task: components['schemas']['Task'] | undefined = (await api.GET('/api/tasks/{id}', byId)).data
  const query = { ids: [1, 2], done: true, since: '2030-01-02T00:00:00Z' }
  const found = await api.GET('/api/tasks', { params: { query } })
  const created = await api.POST('/api/tasks', { body: { title: 'Bread', dueAt: null } })
  const refused = await api.POST('/api/tasks', { body: { title: '', dueAt: null } })
  const renamed = await api.PATCH('/api/tasks/{id}', { ...byId, body: { title: 'Eggs' } })
  const folder = await api.PUT('/api/folder', { body: { name: 'a', inside: [{ name: 'b', inside: [] }] } })
  const deleted = await api.DELETE('/api/tasks/{id}', byId)
  return [
    task?.dueAt,
    found.data,
    created.data?.id,
    refused.error?.message,
    renamed.data?.title,
    folder.data?.inside[0]?.name,
    deleted.response.status,
  ]
}

export function mistakes(api: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error an id is a number
  void api.GET('/api/tasks/{id}', { params: { path: { id: 'one' } } })
  // @ts-expect-error a task needs a title
  void api.POST('/api/tasks', { body: { dueAt: null } })
}`

test('a client generated from the document compiles, and calls the server', async () => {
  const authenticate = ({ headers }: any) => ({
    user: { id: Number(headers.authorization.slice(7)) },
  })
  const server = await listen(
    express().use(createOperationsHandler({ operations: publicApi, authenticate })),
  )
  mkdirSync(join(root, 'test/.tmp'), { recursive: true })
  const dir = mkdtempSync(join(root, 'test/.tmp/openapi-'))
  onTestFinished(async () => {
    await server.close()
    rmSync(dir, { recursive: true })
  })

  const document = await (await fetch(`${server.url}/_app/openapi.json`)).json()
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'NodeNext',
    types: [],
  }
  writeFileSync(join(dir, 'api.ts'), astToString(await generate(document)))
  writeFileSync(join(dir, 'program.ts'), program)
  writeFileSync(join(dir, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  expect((await compilers['TypeScript 7'](join(dir, 'tsconfig.json'))).errors).toEqual([])

  const { default: run } = await import(/* @vite-ignore */ join(dir, 'program.ts'))
  expect(await run(server.url)).toEqual([
    '1970-01-01T00:00:00.000Z',
    { ids: '[1,2]', done: 'boolean true', since: '"2030-01-02T00:00:00.000Z"' },
    7,
    expect.stringContaining('Invalid input. title: '),
    'Eggs',
    'b',
    204,
  ])
})
