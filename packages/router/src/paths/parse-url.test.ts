import { expect, test } from 'vitest'
import { z } from 'zod'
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
