import type { Href } from './path-types.js'

export interface LooseUrlParts {
  params?: object
  search?: unknown
  hash?: string
}

// A param, a splat, or an optional static segment.
const placeholder = /\/:([\w-]+)(\?)?|\/(\*)$|\/[^/?]+\?(?=\/|$)/g

/** Fills in a path. One with no placeholders, such as a URL built earlier, is left as it is. */
export function buildHref(path: string, { params, search, hash }: LooseUrlParts = {}): Href {
  const end = path.search(/#|\?[^/]|$/)
  let skipped: string | undefined
  let skippedUntil: number | undefined

  const fill = (match: string, param = '', optional = '', splat = '', at = 0): string => {
    const name = param || splat
    if (!name) return ''
    const value = (params as Record<string, unknown> | undefined)?.[name]
    const fail = (reason: string) => new Error(`The param "${name}" of ${path} ${reason}.`)

    if (value == null) {
      if (!optional) throw fail('is missing. Pass it in `params`')
      skipped = name
      skippedUntil = at + match.length
      return ''
    }
    if (splat && value === '') return ''
    // The router would read this value back as the param that was left out.
    if (skippedUntil === at && (optional || splat)) throw fail(`needs "${skipped}" before it`)

    const text = typeof value === 'number' && !isFinite(value) ? '' : toText(value)
    if ((splat ? badSplat : badSegment).test(text)) {
      throw fail(`cannot be a path segment: ${JSON.stringify(text || value)}`)
    }
    // An unescaped `*` would be taken for a splat if the URL were passed to a link.
    const escaped = encodeURIComponent(text).replaceAll('*', '%2A')
    return '/' + (splat ? escaped.replaceAll('%2F', '/') : escaped)
  }

  const pathname = path.slice(0, end).replace(placeholder, fill) || '/'
  const query = buildSearch(search)
  const [, ownQuery, ownHash] = /([^#]*)(.*)/s.exec(path.slice(end))!
  return (pathname +
    (query ? '?' + query : ownQuery) +
    (hash ? '#' + encodeURI(hash.replace(/^#/, '')) : ownHash)) as Href
}

// Browsers fold dot segments away, and half a surrogate pair has no encoding.
const badSegment = /^\.{0,2}$|\p{Cs}/u
// The router also drops empty pieces, and its splat pattern stops at a line break.
const badSplat = /^\.{0,2}$|(^|\/)\.{0,2}\/|\/\.\.?$|[\p{Cs}\n\r\u2028\u2029]/u

/** Empty for what has no text of its own. */
function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString()
  return Object(value) === value ? '' : String(value)
}

function buildSearch(search: unknown): string {
  if (!search) return ''
  if (Symbol.iterator in Object(search)) return String(new URLSearchParams(search as string))
  const query = new URLSearchParams()
  for (const [key, values] of Object.entries(search)) {
    for (const value of [values].flat()) {
      if (value != null) query.append(key, toText(value) || String(value))
    }
  }
  return String(query)
}
