import { expect, test } from 'vitest'
import { isPlainSelect } from './raw-sql.js'

test.each([
  'select 1;',
  '/* note */ -- update\n (SELECT "update", updated_at FROM t) UNION (SELECT 1, 2)',
  "SELECT * FROM t WHERE note = 'it''s; delete' FOR UPDATE",
  'WITH recent AS (SELECT * FROM t WHERE id = $1) SELECT * FROM recent',
])('%j only reads', (sql) => expect(isPlainSelect(sql)).toBe(true))

test.each([
  'UPDATE t SET a = 1 RETURNING *',
  '-- SELECT\nTRUNCATE t',
  'WITH gone AS (DELETE FROM t RETURNING *) SELECT * FROM gone',
  'SELECT * INTO copy FROM t',
  'SELECT 1; DROP TABLE t',
  "WITH a AS (SELECT E'\\''), b AS (DELETE FROM t RETURNING '') SELECT 1",
  "WITH a AS (SELECT $$'$$), b AS (DELETE FROM t RETURNING '') SELECT 1",
  'CALL tidy()',
])('%j may write', (sql) => expect(isPlainSelect(sql)).toBe(false))
