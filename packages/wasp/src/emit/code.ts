// Builds expressions and lays them out, so that whatever the user wrote stays inside a literal.
import { isIdentifierName } from '../script/names.js'

/** Source text, or a bracketed list that goes on one line when it fits. */
export type Code = string | Group

interface Group {
  open: string
  items: Code[]
  close: string
  /** A comment line above it. It keeps the list around it on several lines. */
  comment?: string
}

const width = 100

/** In single quotes, unless double ones need fewer escapes. */
export function quote(text: string): string {
  const json = JSON.stringify(text).replace(
    /[\u2028\u2029]/g,
    (it) => `\\u${it.charCodeAt(0).toString(16)}`,
  )
  if (text.split("'").length > text.split('"').length) return json
  const body = json.slice(1, -1).replace(/\\.|'/g, (part) => escapes[part] ?? part)
  return `'${body}'`
}

const escapes: Record<string, string> = { '\\"': '"', "'": "\\'" }

export function array(items: readonly Code[]): Code {
  return { open: '[', items: [...items], close: ']' }
}

export type Properties = Record<string, Code | undefined | false>

/** Leaves out the properties that have no value. */
export function object(properties: Properties | readonly (readonly [string, Code])[]): Code {
  const entries = Array.isArray(properties) ? properties : Object.entries(properties)
  const items = (entries as [string, Code | undefined | false][]).flatMap(([key, value]) => {
    if (value === undefined || value === false) return []
    // Written plainly, this key would set the object's prototype.
    if (key === '__proto__') return wrap(`['__proto__']: `, value)
    return value === key ? key : wrap(`${isIdentifierName(key) ? key : quote(key)}: `, value)
  })
  return { open: '{', items, close: '}' }
}

/** An object, or nothing if it would be empty. */
export function objectIfAny(properties: Parameters<typeof object>[0]): Code | undefined {
  const code = object(properties) as Group
  return code.items.length > 0 ? code : undefined
}

export function wrap(before: string, code: Code, after = ''): Code {
  if (typeof code === 'string') return before + code + after
  return { ...code, open: before + code.open, close: code.close + after }
}

export function call(name: string, argument: Code): Code {
  return wrap(`${name}(`, argument, ')')
}

export function commented(comment: string, code: string): Code {
  return { open: code, items: [], close: '', comment }
}

/** A JSON value as an expression. */
export function literal(value: unknown): Code {
  if (typeof value === 'string') return quote(value)
  if (Array.isArray(value)) return array(value.map(literal))
  if (typeof value !== 'object' || value === null) return String(value)
  return object(Object.entries(value).map(([key, item]) => [key, literal(item)] as const))
}

export function render(code: Code, indent = ''): string {
  if (typeof code === 'string') return code
  const flat = onOneLine(code)
  if (flat !== undefined && indent.length + flat.length < width) return flat
  if (code.items.length === 0) return code.open + code.close
  const inner = `${indent}  `
  const lines = code.items.map((item) => {
    const comment = typeof item !== 'string' && item.comment ? `${inner}// ${item.comment}\n` : ''
    return `${comment}${inner}${render(item, inner)},\n`
  })
  return `${code.open}\n${lines.join('')}${indent}${code.close}`
}

function onOneLine(code: Code): string | undefined {
  if (typeof code === 'string') return code
  const items = code.items.map(onOneLine)
  if (code.comment || items.includes(undefined)) return undefined
  const space = code.open.endsWith('{') && items.length > 0 ? ' ' : ''
  return code.open + space + items.join(', ') + space + code.close
}
