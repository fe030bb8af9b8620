import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from 'test-support/repo'
import { expect, test } from 'vitest'
import { identityExports, knownExports } from './wasp-exports.js'

test("whatever one of Wasp's names leads to is exported there", () => {
  const read = (path: string) => readFileSync(join(root, path), 'utf8')
  const entries = read('test/repo/exports.snapshot.txt').split(/^(?=@app)/m)
  const missing = [...knownExports.values(), ...identityExports.values()].filter(
    ({ module, name }) => {
      if (typeof module === 'string' && !module.startsWith('@app/')) return false
      if (typeof module === 'string') {
        const entry = entries.find((it) => it.split(/\s/)[0] === module)
        return !new RegExp(`\\b${name}\\b`).test(entry ?? '')
      }
      const text = 'compat' in module ? read(`packages/wasp/compat/${module.compat}.ts`) : ''
      return !new RegExp(`^export (async )?\\w+ ${name}\\b`, 'm').test(text)
    },
  )
  expect(missing).toEqual([])
})
