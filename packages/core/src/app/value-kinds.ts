import { isRecord } from '@app/kit'

export { isRecord, isStringList } from '@app/kit'

export function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}

/** True for objects and functions that carry the marker `key`, such as `~standard`. */
export function hasMarker(value: unknown, key: string): boolean {
  return (isRecord(value) || isFunction(value)) && key in (value as object)
}
