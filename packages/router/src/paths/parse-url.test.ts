import { expect, test } from 'vitest'
import { z } from 'zod'
import { buildHref } from './build-href.js'
import { parseFields, searchFields } from './parse-url.js'

const parse = (schema: z.ZodType | undefined, search: string) =>
  parseFields(schema, searchFields(new URLSearchParams(search)))

test('without a schema, a repeated key gives a list', async () => {
  expect(await parse(undefined, 'a=1&b=2&b=3')).toEqual({ value: { a: '1', b: ['2', '3'] } })
})

test('reads each field in the form that its schema accepts', async () => {
  const schema = z.object({
    text: z.string(),
    page: z.number(),
    done: z.boolean(),
    tags: z.array(z.string()),
    ids: z.array(z.number()),
  })
  expect(await parse(schema, 'text=7&page=2&done=false&tags=1&ids=3')).toEqual({
    value: { text: '7', page: 2, done: false, tags: ['1'], ids: [3] },
  })
})

test('reads back the dates that a link wrote', async () => {
  const schema = z.object({ since: z.date(), days: z.array(z.date()), text: z.string() })
  const search = { since: new Date(0), days: [new Date(1)], text: new Date(2).toISOString() }
  expect(await parse(schema, buildHref('/', { search }).slice(1))).toEqual({ value: search })
})

test('complains only of what is wrong', async () => {
  const range = z
    .object({ from: z.number(), to: z.number() })
    .refine(({ from, to }) => from <= to, 'Backwards')
  expect(await parse(range, 'from=1&to=x')).toMatchObject({ issues: [{ path: ['to'] }] })
  expect(await parse(range, 'from=2&to=1')).toMatchObject({ issues: [{ message: 'Backwards' }] })
})

test('awaits an async schema, and reports a refusal', async () => {
  const schema = z.object({ q: z.string().refine(async (q) => q === 'ok', 'Not ok') })
  expect(await parse(schema, 'q=ok')).toEqual({ value: { q: 'ok' } })
  expect(await parse(schema, 'q=no')).toMatchObject({ issues: [{ message: 'Not ok' }] })
})

test('a `__proto__` key is data', () => {
  const fields = searchFields(new URLSearchParams('__proto__=a&__proto__=b'))
  expect(Object.entries(fields)).toEqual([['__proto__', ['a', 'b']]])
  expect(Object.getPrototypeOf(fields)).toBe(Object.prototype)
})
