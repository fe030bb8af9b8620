import { decodeText } from '@app/kit'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseEnv } from './parse.js'

const parse = (text: string) => Object.fromEntries(parseEnv(text, '.env.server'))

test.each([
  ['KEY=ab$cd', 'ab$cd'],
  ['KEY="${OTHER}"', '${OTHER}'],
  ['KEY={"a": "b #c", "n": [1]} # note', '{"a": "b #c", "n": [1]}'],
  ['KEY=\'{"a": "b\\n"}\'', '{"a": "b\\n"}'],
  ['KEY="{"a":"b"}"', '{"a":"b"}'],
  ['KEY="{\\"a\\":1}"', '{"a":1}'],
  ['KEY=pass#word', 'pass#word'],
  ['KEY=#fff', '#fff'],
  ["KEY=it's # note", "it's"],
  ['KEY= # note', ''],
  ['KEY=a=b==', 'a=b=='],
  ['  export KEY = " a # b " # a "note"', ' a # b '],
  ['KEY=C:\\new\\table', 'C:\\new\\table'],
  ['KEY="C:\\data\\"', 'C:\\data\\'],
  ['KEY="a\\nb"', 'a\nb'],
  ['KEY="a\r\nB=c\r\n"', 'a\nB=c\n'],
  ['KEY=\'{\n "a": 1\n}\'', '{\n "a": 1\n}'],
  ['KEY=1\nKEY=2', '2'],
  ['KEY="q"#note', 'q'],
  ['KEY="q"#a "note"', 'q'],
  ["KEY='q'#it's a note", 'q'],
  ['KEY="a\nb"#note', 'a\nb'],
  ['KEY="{"a":1}"#note', '{"a":1}'],
  ['KEY="a"#b"', 'a"#b'],
  ['KEY="["#fff"]"', '["#fff"]'],
])('reads %j', (text, value) => {
  expect(parse(`# First\n\n${text}\r\nNEXT="1"\r`)).toEqual({ KEY: value, NEXT: '1' })
})

test('gives back any value in single quotes as it was typed', () => {
  const value = fc.string({ unit: 'binary' }).filter((text) => !/['\r]/.test(text))
  fc.assert(
    fc.property(value, (text) => {
      expect(parse(`KEY='${text}'`)).toEqual({ KEY: text })
    }),
  )
})

test.each([
  ['A=1\nhunter2', '.env.server:2 is not of the form NAME=value'],
  ['A=1\nB="hunter2', '.env.server:2: the value of B opens a quote'],
  ['B="hunter2\nC="x"', '.env.server:1: the value of B opens a quote'],
  ['B="hunter2" x', '.env.server:1: the value of B opens a quote'],
])('refuses %j by its line, without the value', (text, message) => {
  expect(() => parse(text)).toThrow(message)
  expect(() => parse(text)).not.toThrow('hunter2')
})

describe('decodeText', () => {
  const text = 'NAME=Zoë\r\n'
  test.each(['', '\uFEFF'])('reads UTF-8 and both UTF-16s with the mark %j', (mark) => {
    const utf16 = () => Buffer.from(mark + text, 'utf16le')
    for (const bytes of [Buffer.from(mark + text), utf16(), utf16().swap16()]) {
      expect(decodeText(bytes, 'file')).toBe(text)
    }
  })

  test('does not guess at a code page', () => {
    expect(() => decodeText(Buffer.from(`A=1\n${text}`, 'latin1'), 'file')).toThrow(
      'file:2 is not UTF-8',
    )
  })
})
