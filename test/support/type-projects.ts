import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageNames, root } from './repo.js'
import { compilers } from './type-check.js'

const configs = packageNames.flatMap((name) =>
  readdirSync(join(root, 'packages', name))
    .filter((file) => /^tsconfig\.test-d\..*json$/.test(file))
    .map((file) => `packages/${name}/${file}`),
)

/** Checks the packages' `.test-d.ts` files with one compiler. */
export function testTypeProjects(compiler: keyof typeof compilers) {
  const check = compilers[compiler]
  const compiled = new Set<string>()

  test.each(configs)('%s', { timeout: 240_000 }, async (config) => {
    const { errors, files } = await check(join(root, config))
    expect(errors).toEqual([])
    for (const file of files) compiled.add(file)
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
}
