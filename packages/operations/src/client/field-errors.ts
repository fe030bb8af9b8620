import type { InputIssue } from '../http-error.js'

type Leaf = Date | Blob | ArrayBufferView | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>

/** The dotted paths into a value, such as `title` and `tags.0`, five levels deep at most. */
export type FieldPath<Value, Depth extends unknown[] = []> = Depth['length'] extends 5
  ? never
  : Value extends Leaf
    ? never
    : Value extends readonly (infer Item)[]
      ? `${number}` | `${number}.${FieldPath<Item, [...Depth, 0]>}`
      : Value extends object
        ? {
            [Key in keyof Value & string]: Key | `${Key}.${FieldPath<Value[Key], [...Depth, 0]>}`
          }[keyof Value & string]
        : never

/** The first message for each field. `root` has the one about the input as a whole. */
export type FieldErrors<In> = { readonly [Path in FieldPath<In> | 'root']?: string }

/**
 * The messages in a 422, by field. For any other error, or none, it is empty. The operation, or
 * its `useAction`, only types the names.
 *
 * @example
 * const save = useAction(operations.createTask)
 * const errors = fieldErrors(save, save.error) // errors.description, errors['tags.0']
 */
export function fieldErrors<In>(
  _operation: (args: In) => unknown,
  error: unknown,
): FieldErrors<In> {
  // No prototype, so a field named `constructor` has no error until it gets one.
  const errors = Object.create(null) as Record<string, string>
  const { statusCode, data } = Object(error) as { statusCode?: number; data?: { issues?: unknown } }
  if (statusCode === 422 && Array.isArray(data?.issues)) {
    for (const { path, message } of data.issues as InputIssue[]) {
      errors[path?.join('.') || 'root'] ??= message
    }
  }
  return errors as FieldErrors<In>
}
