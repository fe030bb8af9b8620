import { callOperation } from 'test-support/project'
import { afterAll, expect, test, vi } from 'vitest'
import { createOutside, slow } from '../install/outside.js'
import { packedCli } from '../install/upgrade-steps.js'
import { installPnpm } from './pnpm-program.js'

vi.setConfig({ testTimeout: slow })

const outside = await createOutside()
afterAll(outside.remove)

const pnpm = await installPnpm()
const [workspace, project] = [
  outside.folder('shop', [pnpm]),
  outside.folder('shop/apps/web', [pnpm]),
]

test('a project made in a pnpm workspace joins it, and uses a sibling', async () => {
  workspace.write({
    'package.json': '{ "private": true }',
    'pnpm-workspace.yaml': '# Libraries\npackages:\n  - libs/*\n',
    'libs/prices/package.json':
      '{ "name": "@app/prices", "type": "module", "exports": "./index.ts" }',
    'libs/prices/index.ts': 'export const price: number = 7\n',
  })
  workspace.watchScope()
  expect(await workspace.run(`node "${packedCli()}" new apps/web`)).toContain('pnpm run dev')
  expect(
    ['pnpm-workspace.yaml', 'pnpm-lock.yaml', 'package-lock.json'].filter(project.has),
  ).toEqual([])

  await project.run('pnpm add --workspace @app/prices')
  project.write({
    'src/server/status.ts': `${project.read('src/server/status.ts')}
import { price } from '@app/prices'
export const getPrice = query({ handler: () => price })
`,
  })
  await project.run(`node "${packedCli()}" upgrade --skip-typecheck`)
  await project.run('pnpm exec app add realtime')
  await workspace.run('pnpm install --frozen-lockfile')
  await project.run('pnpm run build')

  for (const command of ['dev', 'start']) {
    const server = await project.serve(`node_modules/.bin/app ${command}`)
    expect(await callOperation(server.url, 'get-price')).toEqual({ status: 200, json: 7 })
    await server.stop()
  }
  expect(outside.fetchedByName()).toEqual([])
})
