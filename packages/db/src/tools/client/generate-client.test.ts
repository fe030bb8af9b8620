import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createMigrationProject } from '../../../test/migration-project.js'
import { generateClient } from '../index.js'

test('generates offline, from two callers at once, and rewrites only what changed', async () => {
  const project = await createMigrationProject('sqlite')
  const output = (file: string) => join(project.root, '.app/prisma', file)
  const generator = 'generator client { provider = "prisma-client-js"; output = "elsewhere" }'
  project.setModels(
    `${generator}\nenum Mood { CALM }\nmodel A { id Int @id }\nmodel B { id Int @id }`,
  )
  project.write('prisma.config.ts', 'throw new Error("not ours to load")')
  await Promise.all([generateClient(project), generateClient(project)])
  expect(readFileSync(output('browser.ts'), 'utf8')).toContain('export type B ')
  expect(await generateClient(project)).toEqual({ changed: false })

  const enums = statSync(output('enums.ts')).mtimeMs
  project.setModels('enum Mood { CALM }\nmodel A { id Int @id }')
  expect(await generateClient(project)).toEqual({ changed: true })
  expect(existsSync(output('models/B.ts'))).toBe(false)
  expect(statSync(output('enums.ts')).mtimeMs).toBe(enums)

  project.setModels(`${generator}\nmodel A { id Nope @id }`)
  await expect(generateClient(project)).rejects.toThrow(/^schema\.prisma:9: Type "Nope"/)
  expect(existsSync(output('models/A.ts'))).toBe(true)
})
