import { readFileSync } from 'node:fs'
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'
import { packageNames } from 'test-support/repo'
import { describe, expect, test } from 'vitest'
import { packedTarballs } from './outside.js'

const tarball = packedTarballs()

describe.each(packageNames)('@app/%s', (name) => {
  const bytes = new Uint8Array(readFileSync(tarball(name)))
  const unpacked = createPackageFromTarballData(bytes)
  const prefix = `/node_modules/@app/${name}/`
  const files = unpacked.listFiles().map((file) => file.slice(prefix.length))
  const manifest = JSON.parse(unpacked.readFile(`${prefix}package.json`))

  test('passes publint', async () => {
    const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' })
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([])
  })

  test('has the right types for ES modules and bundlers', async () => {
    // /runtime is meant not to resolve.
    const result = await checkPackage(unpacked, { excludeEntrypoints: ['./runtime'] })
    const problems = result.types ? result.problems : ['no types']
    const isForCommonJs = (problem: any) => /^node(?:10|16-cjs)$/.test(problem.resolutionKind)
    expect(problems.filter((problem) => !isForCommonJs(problem))).toEqual([])
  })

  test('has a README and a licence, and no tests, data or stale output', () => {
    expect(files).toEqual(expect.arrayContaining(['README.md', 'LICENSE']))
    const stray =
      /^(?!templates\/).*\.test(?:-d)?\.|^test\/|tsbuildinfo|(?:^|\/)(?:\.env|\.data|\.app|node_modules)/
    expect(files.filter((file) => stray.test(file))).toEqual([])
    const stems = (pattern: RegExp) => files.flatMap((file) => pattern.exec(file)?.[1] ?? []).sort()
    expect(stems(/^dist\/(.+)\.js$/)).toEqual(stems(/^src\/(.+)(?<!\.d)\.tsx?$/))
  })

  test('has kit inside, and never asks for it', () => {
    const asking = files.filter((file) => /['"]@app\/kit\b/.test(unpacked.readFile(prefix + file)))
    expect(asking).toEqual([])
  })

  test('names other @app packages only as peers', () => {
    const fetched = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })
    expect(fetched.filter((other) => other.startsWith('@app/'))).toEqual([])
  })
})
