import type { Span } from './source.js'

export interface Name {
  text: string
  span: Span
}

export interface Entry {
  key: Name
  value: Value
}

export type Value = { span: Span } & (
  | { type: 'dict'; entries: Entry[] }
  | { type: 'list' | 'tuple'; items: Value[] }
  | { type: 'string'; value: string }
  | { type: 'number'; value: number }
  | { type: 'boolean'; value: boolean }
  | { type: 'identifier'; name: string }
  | { type: 'import'; name: string; isDefault: boolean; path: string }
  | { type: 'psl' | 'json'; text: string }
  // Stands where a mistake has been reported already.
  | { type: 'invalid' }
)

export interface Declaration {
  kind: Name
  /** Absent in the earliest forms: `route "/" -> page Main`, and a top-level `auth { ... }`. */
  name?: Name
  value: Value
}

export const declarationKinds = [
  'app',
  'route',
  'page',
  'entity',
  'query',
  'action',
  'api',
  'apiNamespace',
  'job',
  'crud',
] as const

/** Keys of `app` that the earliest Wasp wrote at the top level. */
export const appParts: readonly string[] = ['auth', 'db', 'server', 'dependencies']

export const limits = { characters: 2_000_000, depth: 64 }
