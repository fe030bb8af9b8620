// The example tests of each template, and the lines that `app add` prints, in a real install.
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { readdirSync, renameSync } from 'node:fs'
import { createOutside, slow } from './outside.js'
import { copyTodoProject } from './todo-project.js'
import { packedCli } from './upgrade-steps.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const outside = await createOutside()
afterAll(outside.remove)

const app = 'node_modules/.bin/app'
let project = outside.folder('todo')

beforeAll(() => copyTodoProject(project))

/** Makes the next project, and hands it the last one's packages so that its install is short. */
async function moveTo(template: string) {
  const next = outside.folder(template)
  await project.run(`node "${packedCli()}" new "${next.root}" -t ${template} --skip-install`)
  for (const path of ['node_modules', 'package-lock.json'])
    renameSync(project.path(path), next.path(path))
  project = next
  project.watchScope()
  await project.run('npm install --ignore-scripts')
}

test.each(['todo', 'email', 'minimal'])('%s passes its own tests and type check', async (name) => {
  if (name !== 'todo') await moveTo(name)
  expect(await project.run('npm test')).toMatch(/Tests +2 passed/)
  await project.run('node_modules/.bin/tsc')
  expect(project.read('AGENTS.md')).toContain('npm test')
})

test('every package can be added by doing what app add says', async () => {
  const names = /package +(.*); or models/
    .exec(await project.run(`${app} add --help`))![1]!
    .split(', ')
  const [imports, options, plugins] = [[], [], []] as [string[], string[], string[]]
  for (const name of names) {
    const output = await project.run(`${app} add ${name}`)
    const [, line, option] = /^ {2}(import .*)\n\n.*\n +(.*),$/m.exec(output)!
    imports.push(line!)
    if (option!.startsWith('plugins')) plugins.push(option!.slice('plugins: ['.length, -1))
    else options.push(option!)
  }
  // Every tarball is in use now, so the command knows every package.
  expect(readdirSync(project.path('node_modules/@app'))).toHaveLength(
    readdirSync(project.path('vendor')).length,
  )
  expect(outside.fetchedByName()).toEqual([])

  const added = `routes, ${options.join(', ')}, plugins: [${plugins.join(', ')}],`
  project.write({
    'app.ts': [...imports, project.read('app.ts').replace('routes,', added)].join('\n'),
  })
  await project.run(`${app} add models`)
  await project.run(`${app} db migrate-dev --name features`)
  expect(await project.run(`${app} build`)).not.toMatch(/warning/i)
  expect(await project.run('npm test')).toMatch(/Tests +2 passed/)
})

test('app info lists the plugins, and their commands run', async () => {
  const info = await project.run(`${app} info`)
  expect(info).toMatch(/^ +storage +provider: disk$/m)
  expect(info).toMatch(/^ +tidy +0 3 \* \* \* \(UTC\)/m)
  expect(info).toMatch(/^ +app jobs +\w/m)
  await project.run(`${app} jobs list`)
  expect(await project.fail(`${app} jbos`)).toContain('Did you mean "jobs"?')
})
