import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { cdCommand } from './shell.js'

const base = realpathSync(mkdtempSync(join(tmpdir(), 'app-shell-')))
afterAll(() => rmSync(base, { recursive: true }))

test.each(['todo', "Team's App", `"it's" $HOME`, '-p', '-', 'a;b', 'é `x`', '~'])(
  'a shell follows the command into %s',
  (name) => {
    const dir = join(base, name)
    mkdirSync(dir)
    const output = execFileSync('sh', ['-c', `${cdCommand(dir, base)} && pwd`], { cwd: base })
    expect(String(output)).toBe(`${dir}\n`)
  },
)

test('there is no command for the current folder', () => {
  expect(cdCommand(base, base)).toBeUndefined()
})
