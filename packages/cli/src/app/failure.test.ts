import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { findProject } from '../project/find.js'
import { describeFailure } from './failure.js'
import { createLoader } from './loader.js'

// Outside the repository, where every package of the framework would be found.
const root = realpathSync(mkdtempSync(join(tmpdir(), "Team's App ")))
afterAll(() => rmSync(root, { recursive: true }))

test('server code that imports a package which was never added is told to add it', async () => {
  mkdirSync(join(root, '.app'))
  writeFileSync(join(root, '.app/entry.js'), "import '../app.ts'")
  writeFileSync(join(root, 'app.ts'), "import '@app/auth/server'")
  writeFileSync(join(root, 'schema.prisma'), '')
  const loader = await createLoader(await findProject(root), {})
  onTestFinished(() => loader.close())

  const error = await loader.importEntry().catch((thrown) => thrown)
  expect(describeFailure(error, root).text).toBe(
    'app.ts imports @app/auth/server, which cannot be found. Run `npx app add auth`.',
  )
})

test.each([
  ['@app/realtime', 'Run `npx app add realtime`.'],
  ['@app/router', 'Run `npm install`.'],
  ['@app/job', 'Correct the name.'],
  ['zod', 'Install it, or correct the name.'],
])('a build that cannot find %s says: %s', (specifier, fix) => {
  const error = new Error(`Rolldown failed to resolve import "${specifier}" from "${root}/a.ts".`)
  expect(describeFailure(error, root).text).toBe(
    `a.ts imports ${specifier}, which cannot be found. ${fix}`,
  )
})
