import { readdirSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, join, relative, resolve } from 'node:path'
import { parseSync, Visitor } from 'oxc-parser'
import { describe, expect, test } from 'vitest'
import { packageFolders, root } from 'test-support/repo'

const mayImport: Record<string, string[]> = {
  kit: [],
  router: ['kit'],
  operations: ['kit'],
  email: ['kit'],
  db: ['kit'],
  wasp: ['kit'],
  auth: ['kit', 'operations', 'email'],
  jobs: ['kit', 'operations'],
  realtime: ['kit', 'operations'],
  core: ['kit', 'router', 'operations', 'db'],
  cli: ['kit', 'core', 'db', 'wasp'],
  // These have only the public entries, as anyone's plugin does.
  storage: ['operations'],
  teams: ['operations', 'core', 'auth'],
  otel: ['operations', 'core'],
}

function importsIn(file: string, text: string) {
  const found: { from: string; isType: boolean }[] = []
  const note = (source: any, kind?: string) => {
    if (typeof source?.value === 'string')
      found.push({ from: source.value, isType: kind === 'type' })
  }
  new Visitor({
    ImportDeclaration: (node) => note(node.source, node.importKind),
    ExportNamedDeclaration: (node) => note(node.source, node.exportKind),
    ExportAllDeclaration: (node) => note(node.source, node.exportKind),
    ImportExpression: (node) => note(node.source),
    TSImportType: (node) => note(node.source, 'type'),
  }).visit(parseSync(file, text).program)
  return found
}

function importsOf(name: string) {
  const src = join(root, 'packages', name, 'src')
  return readdirSync(src, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file) && !/\.test(-d)?\./.test(file))
    .map((file) => join(src, file))
    .flatMap((file) => importsIn(file, readFileSync(file, 'utf8')).map((use) => ({ file, ...use })))
}

const packageOf = (specifier: string) => /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]

test('every form of import is seen', () => {
  const text = `import 'a'; import type { B } from 'b'; export * from 'c'; export { d } from 'd'
    await import('e'); type F = import('f').F`
  expect(importsIn('x.ts', text).map(({ from }) => from)).toEqual(['a', 'b', 'c', 'd', 'e', 'f'])
})

test('every package has a rule', () => {
  expect(Object.keys(mayImport)).toEqual(expect.arrayContaining(packageFolders))
})

describe.each(packageFolders)('@app/%s', (name) => {
  const dir = join(root, 'packages', name)
  const manifest = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))
  const declared = [
    ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    ...Object.keys(manifest.devDependencies ?? {}).filter((it) => it === '@app/kit'),
  ]
  const imports = importsOf(name)
  const bare = imports.filter(({ from }) => !/^[.#]/.test(from) && !isBuiltin(from))

  test('imports and declares only the packages that it may', () => {
    const allowed = mayImport[name]!.map((other) => `@app/${other}`)
    const used = [...bare.map(({ from }) => packageOf(from)), ...declared]
    expect(used.filter((other) => other.startsWith('@app/') && !allowed.includes(other))).toEqual(
      [],
    )
  })

  test('declares all that it imports', () => {
    const undeclared = bare.filter(
      ({ from, isType }) =>
        !declared.includes(packageOf(from)) &&
        !(isType && declared.includes(`@types/${packageOf(from)}`)),
    )
    expect(undeclared).toEqual([])
  })

  test('reaches no file outside its sources', () => {
    const escaping = imports.filter(
      ({ file, from }) =>
        from.startsWith('.') &&
        relative(join(dir, 'src'), resolve(dirname(file), from)).startsWith('..'),
    )
    expect(escaping).toEqual([])
  })

  test('loads no /runtime', () => {
    expect(bare.filter(({ from, isType }) => !isType && /^@app\/\w+\/runtime/.test(from))).toEqual(
      [],
    )
  })
})
