import { expect, test } from 'vitest'
import { compile, errorOf } from '../../test/project.js'

const clean =
  'app Bee {\n  title: "Café 🐝"\n}\nentity Hive {=psl\n  id Int @id // é\n  size Int\npsl=}\n'
const utf16 = (text: string) => Buffer.from(text, 'utf16le')

const saved = {
  'with a BOM': (text: string) => `\uFEFF${text}`,
  'with CRLF': (text: string) => text.replaceAll('\n', '\r\n'),
  'with CR': (text: string) => text.replaceAll('\n', '\r'),
  'in UTF-16': (text: string) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'in UTF-16 with no BOM': utf16,
  'in big-endian UTF-16': (text: string) => utf16(`\uFEFF${text}`).swap16(),
}

test.each(Object.entries(saved))('a file saved %s reads like a clean one', (_name, save) => {
  const { files } = compile({ 'main.wasp': save(clean) })
  expect(files.get('.app/wasp/app.ts')).toContain("title: 'Café 🐝'")
  expect(files).toEqual(compile({ 'main.wasp': clean }).files)

  const broken = clean.replace('🐝"', '🐝", titel: 1')
  expect(errorOf({ 'main.wasp': save(broken) }).message).toBe(
    [
      'main.wasp:2:20: `Bee` has no key `titel`.',
      '  1 | app Bee {',
      '  2 |   title: "Café 🐝", titel: 1',
      '    |                     ^^^^^',
      '  Did you mean `title`?',
    ].join('\n'),
  )
})

test('a legacy code page is refused at its first doubtful character', () => {
  const [mistake] = errorOf({ 'main.wasp': Buffer.from(clean, 'latin1') }).diagnostics
  expect(mistake).toMatchObject({ line: 2, column: 14, suggestion: 'Save it as UTF-8.' })
})

test("a file's control characters do not reach the terminal", () => {
  expect(errorOf({ 'main.wasp': 'app A { title: 1 } // \x1b[2J' }).message).not.toContain('\x1b')
})
