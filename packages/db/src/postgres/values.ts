import pg from 'pg'
import type { Dialect } from '../sql/long-lists.js'

export const POSTGRES: Dialect = {
  name: 'PostgreSQL',
  maxParameters: 65_535,
  placeholder: /(?<![\w$])\$(\d+)/,
  literal(value) {
    if (value === null || value === undefined) return 'NULL'
    const text = toText(value)
    if (text.includes('\0')) throw nulError()
    // Like a parameter, a quoted literal takes its type from its place.
    return pg.escapeLiteral(text)
  },
}

function toText(value: unknown): string {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`
  if (Array.isArray(value)) return `{${value.map(toElement).join()}}`
  return typeof value === 'object' ? JSON.stringify(value) : String(value as string)
}

function toElement(value: unknown): string {
  if (value === null || value === undefined) return 'NULL'
  return Array.isArray(value) ? toText(value) : `"${toText(value).replace(/["\\]/g, '\\$&')}"`
}

/** What the server answers when the NUL is in a parameter. */
function nulError(): Error {
  const error = new Error('invalid byte sequence for encoding "UTF8": 0x00')
  return Object.assign(error, { code: '22021', severity: 'ERROR' })
}

/** The last moment that a `Date` can hold. It stands for `infinity`, and its negative for the other. */
const END_OF_TIME = 8.64e15

interface ArgType {
  scalarType: string
  dbType?: string | undefined
}

/** Writes the dates that Prisma would get wrong, and leaves any other value to it. */
export function toPostgres(value: unknown, type: ArgType | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => toPostgres(item, type))
  const isDateText = typeof value === 'string' && type?.scalarType === 'datetime'
  if (!isDateText && !(value instanceof Date)) return value
  const date = new Date(value)
  if (Number.isNaN(date.getTime())) return value
  const [day = '', time = ''] = date.toISOString().split(/T|(?:\.000)?Z/)
  const offset = type?.dbType?.endsWith('TZ') ? '+00' : ''
  if (type?.dbType === 'TIME' || type?.dbType === 'TIMETZ') return time + offset
  if (Math.abs(date.getTime()) === END_OF_TIME) return date.getTime() > 0 ? 'infinity' : '-infinity'
  // JavaScript's year 0 is 1 BC.
  const year = date.getUTCFullYear()
  const digits = String(year > 0 ? year : 1 - year).padStart(4, '0')
  const clock = type?.dbType === 'DATE' ? '' : ` ${time}${offset}`
  return `${digits}${day.slice(-6)}${clock}${year > 0 ? '' : ' BC'}`
}

const MOMENT = /^(\d{4,})(-\d\d-\d\d)(?: ([\d:.]+)(?:([+-]\d\d)(:\d\d)?(:\d\d)?)?)?( BC)?$/

/** A date or a timestamp, as text that `new Date()` reads as the same moment. */
function parseMoment(text: string): string {
  const match = MOMENT.exec(text)
  if (!match) {
    if (text.endsWith('infinity')) {
      return new Date(text === 'infinity' ? END_OF_TIME : -END_OF_TIME).toISOString()
    }
    throw new Error(`PostgreSQL sent the date "${text}". Leave its DateStyle setting at ISO.`)
  }
  const [, digits = '', rest, time, hours = '+00', minutes = ':00', seconds, era] = match
  const year = era ? 1 - Number(digits) : Number(digits)
  const day =
    year >= 1 && year <= 9999
      ? digits + rest
      : `${year < 0 ? '-' : '+'}${String(Math.abs(year)).padStart(6, '0')}${rest}`
  if (time === undefined) return day
  const moment = `${day}T${time}${hours}${minutes}`
  if (!seconds) return moment
  // Before time zones, offsets had seconds, which `Date` does not read.
  const shift = Number(hours[0] + seconds.slice(1)) * 1000
  return new Date(Date.parse(moment) - shift).toISOString()
}

/** Prisma drops the first character, and so reads `-$5.00` and `$1,000.00` as no number. */
function parseMoney(text: string): string {
  return text.replace(/[$,]/g, '')
}

type Parser = (text: string) => unknown

const TEXT_ARRAY: number = 1009
const parseTextArray = pg.types.getTypeParser(TEXT_ARRAY) as (text: string) => unknown[]

function listOf(parse: Parser): Parser {
  const each = (item: unknown): unknown =>
    Array.isArray(item) ? item.map(each) : item === null ? null : parse(item as string)
  return (text) => each(parseTextArray(text))
}

const { DATE, TIMESTAMP, TIMESTAMPTZ, MONEY } = pg.types.builtins
const [DATE_ARRAY, TIMESTAMP_ARRAY, TIMESTAMPTZ_ARRAY, MONEY_ARRAY] = [1182, 1115, 1185, 791]

/** By the type's id. These replace Prisma's, which drops a timestamp's offset. */
export const PARSERS: ReadonlyMap<number, Parser> = new Map<number, Parser>([
  [DATE, parseMoment],
  [TIMESTAMP, parseMoment],
  [TIMESTAMPTZ, parseMoment],
  [MONEY, parseMoney],
  [DATE_ARRAY, listOf(parseMoment)],
  [TIMESTAMP_ARRAY, listOf(parseMoment)],
  [TIMESTAMPTZ_ARRAY, listOf(parseMoment)],
  [MONEY_ARRAY, listOf(parseMoney)],
])
