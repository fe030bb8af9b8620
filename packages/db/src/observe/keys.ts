import { MAX_SCOPE_VALUES, type RowScope } from '@app/kit/server'
import type { Fields } from './arguments.js'
import type { FieldPair, ModelNode } from './model-graph.js'

// Two versions of an app compare each other's digests during a deployment, so `digest` is fixed.

export const NULL_DIGEST = 0

export type Digests = readonly number[]

/**
 * A number that is the same for two values if any column may take them as equal: `uuid` ignores
 * case and hyphens, `citext` and NOCASE ignore case, and `char` ignores padding. So only letters and
 * digits count, in lower case. Undefined where that is not enough: outside ASCII a collation may
 * equate anything, and Prisma cuts 1.5 down to 1.
 */
export function digest(value: unknown): number | undefined {
  if (value === null) return NULL_DIGEST
  if (typeof value !== 'string' && typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    return undefined
  }
  const text = String(value as string | bigint | number)
  // FNV-1a
  let hash = 0x811c9dc5 | 0
  for (let i = 0; i < text.length; i++) {
    let code = text.charCodeAt(i)
    if (code > 127) return undefined
    if (code >= 65 && code <= 90) code += 32
    const isLetterOrDigit = (code >= 97 && code <= 122) || (code >= 48 && code <= 57)
    if (isLetterOrDigit) hash = Math.imul(hash ^ code, 0x01000193)
  }
  return hash
}

/** Undefined if a value has no digest, or if there are too many. */
export function digestAll(values: readonly unknown[]): Digests | undefined {
  const digests: number[] = []
  for (const value of values) {
    const found = digest(value)
    if (found === undefined) return undefined
    if (!digests.includes(found) && digests.push(found) > MAX_SCOPE_VALUES) return undefined
  }
  return digests
}

export function digestsIn(scope: RowScope, field: string): Digests | undefined {
  return Object.hasOwn(scope, field) ? scope[field] : undefined
}

/** The keys that these rows have. A key that one of them lacks is left out. */
export function scopeOfRows({ keys }: ModelNode, rows: readonly Fields[]): RowScope {
  const scope: Record<string, Digests> = {}
  for (const field of keys) {
    const digests = digestAll(rows.map((row) => row[field]))
    if (digests) scope[field] = digests
  }
  return scope
}

/** The rows of `target` that are linked to rows within `scope`, or to just `rows` if given. */
export function scopeOfLinked(
  target: ModelNode,
  pairs: readonly FieldPair[],
  scope: RowScope,
  rows?: readonly Fields[],
): RowScope {
  const linked: Record<string, Digests> = {}
  for (const [own, other] of pairs) {
    const digests = (rows && digestAll(rows.map((row) => row[own]))) ?? digestsIn(scope, own)
    if (digests && target.keys.has(other)) linked[other] = digests
  }
  return linked
}

/** A scope for rows that are within both. */
export function intersect(a: RowScope, b: RowScope): RowScope {
  const scope = { ...a }
  for (const field in b) {
    const digests = b[field]!
    scope[field] = digestsIn(a, field)?.filter((it) => digests.includes(it)) ?? digests
  }
  return scope
}
