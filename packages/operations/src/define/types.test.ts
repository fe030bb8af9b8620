// These type tests need a generated Prisma client, so they cannot be listed in a tsconfig.
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { compilers } from 'test-support/type-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createTasksDatabase } from '../../test/models.js'

const root = join(import.meta.dirname, '../../../..')
let dir: string

beforeAll(async () => {
  const { clientPath, close } = await createTasksDatabase('sqlite')
  await close()
  dir = await mkdtemp(join(root, '.tmp/operation-types-'))
  const registration = `
    import type {} from '@app/operations'
    import type { PrismaClient, User } from ${JSON.stringify(clientPath)}
    declare module '@app/operations' {
      interface RegisterContext { db: PrismaClient; user: User }
    }`
  const tsconfig = {
    extends: '../../tsconfig.base.json',
    compilerOptions: { allowImportingTsExtensions: true },
    include: ['register.ts', '../../packages/operations/test/types'],
  }
  await writeFile(join(dir, 'register.ts'), registration)
  await writeFile(join(dir, 'tsconfig.json'), JSON.stringify(tsconfig))
})
afterAll(() => rm(dir, { recursive: true, force: true }))

test.each(Object.entries(compilers))('the types hold on %s', async (_name, check) => {
  expect((await check(join(dir, 'tsconfig.json'))).errors).toEqual([])
})
