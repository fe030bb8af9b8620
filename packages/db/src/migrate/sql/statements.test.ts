import fc from 'fast-check'
import { expect, test } from 'vitest'
import { quote } from './names.js'
import { splitStatements } from './statements.js'

const texts = (sql: string, provider: 'sqlite' | 'postgresql') =>
  splitStatements(sql, provider).map(({ text }) => text)

test.each(['sqlite', 'postgresql'] as const)(
  '%s: no string, name or comment ends a statement',
  (provider) => {
    const noise = fc
      .array(fc.constantFrom(';', "'", '"', '--', '/*', '$$', '\\', '\n', '(', 'COMMIT', 'é'))
      .map((parts) => parts.join(''))
    const statement = fc
      .tuple(noise, noise, noise)
      .map(
        ([value, name, comment]) =>
          `SELECT '${value.replaceAll("'", "''")}' -- ${comment.replaceAll('\n', '')}\n AS ${quote(`x${name}`)}`,
      )
    fc.assert(
      fc.property(fc.array(statement), (list) => {
        expect(texts(list.join(';\n'), provider)).toEqual(list)
      }),
    )
  },
)

test('keeps PostgreSQL bodies whole', () => {
  const list = [
    `DO $do$ BEGIN PERFORM $$;$$; COMMIT; END $do$`,
    String.raw`SELECT E'\'; ', a$b$ /* ; /* ; */ ; */ FROM t`,
    `CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; SELECT 2; END`,
    `CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)`,
    `COMMIT`,
  ]
  expect(texts(list.join(';'), 'postgresql')).toEqual(list)
})

test('keeps SQLite triggers whole', () => {
  const list = [
    'create trigger t after insert on a begin select case when 1 then 2 end; delete from [b;]; end',
    'SELECT `;`',
  ]
  expect(texts(`${list.join(';\n')};`, 'sqlite')).toEqual(list)
})

test('gives each statement its line and its shape', () => {
  expect(
    splitStatements(`-- one\n\nbegin;;\n/* a\nb */ drop table "a b" ;\nselect 'x'`, 'sqlite'),
  ).toMatchObject([
    { line: 3, shape: 'BEGIN' },
    { line: 5, shape: 'DROP TABLE "a b"' },
    { line: 6, shape: "SELECT ''" },
  ])
})
