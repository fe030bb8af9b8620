import { execFile } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { packageNames, root } from 'test-support/repo'

const compilers = {
  'TypeScript 7': join(root, 'node_modules/typescript/bin/tsc'),
  'TypeScript 5.9': join(root, 'test/node_modules/typescript/bin/tsc'),
}

const configs = packageNames.flatMap((name) =>
  readdirSync(join(root, 'packages', name))
    .filter((file) => /^tsconfig\.test-d\..*json$/.test(file))
    .map((file) => `packages/${name}/${file}`),
)

function compile(tsc: string, config: string) {
  return new Promise<{ failed: boolean; lines: string[] }>((resolve) => {
    const args = [tsc, '-p', config, '--listFiles']
    execFile(process.execPath, args, { cwd: root, maxBuffer: 1e8 }, (error, stdout) =>
      resolve({ failed: error !== null, lines: stdout.split('\n') }),
    )
  })
}

describe.each(Object.entries(compilers))('%s', (_name, tsc) => {
  const compiled = new Set<string>()

  test.each(configs)('%s', { timeout: 240_000 }, async (config) => {
    const { failed, lines } = await compile(tsc, config)
    expect(lines.filter((line) => line.includes('error TS'))).toEqual([])
    expect(failed).toBe(false)
    for (const line of lines) compiled.add(line.trim())
  })

  test('those projects hold every type test', () => {
    const all = packageNames.flatMap((name) => {
      const src = join(root, 'packages', name, 'src')
      return readdirSync(src, { recursive: true, encoding: 'utf8' })
        .filter((file) => /\.test-d\.tsx?$/.test(file))
        .map((file) => join(src, file).replaceAll('\\', '/'))
    })
    expect(all).not.toEqual([])
    expect(all.filter((file) => !compiled.has(file))).toEqual([])
  })
})
