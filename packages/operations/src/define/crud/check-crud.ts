import {
  aCountOf,
  aFunction,
  aListOf,
  aSchema,
  checkOptions,
  type Problem,
  type Rule,
} from '@app/kit'
import { isPlainObject } from '../../wire/format.js'
import { isOperation } from '../../pipeline/operation.js'
import { aUse, GUARD_RULES } from '../rules.js'
import { PART_NAMES, PARTS, type PartName } from './parts.js'

const common = { ...GUARD_RULES, select: aListOf('fields') }
const rows = {
  where: {
    expected: "a function such as ({ user }) => ({ userId: user.id }), or 'all' for every row",
    test: (value: unknown) => value === 'all' || typeof value === 'function',
    required: true,
  },
}
const writes = {
  fields: { ...aListOf('the fields that a caller may write'), required: true },
  input: aSchema,
  set: aFunction,
}
const orderBy: Rule = {
  expected: "an object such as { createdAt: 'desc' }",
  test: (value) =>
    isPlainObject(value) && Object.values(value).every((v) => v === 'asc' || v === 'desc'),
}

const aKey: Rule = {
  expected: "a unique field's name, or a list of the fields of an @@id or @@unique",
  test: (value) => typeof value === 'string' || aListOf('fields').test(value),
}

const PART_RULES: Record<PartName, Record<string, Rule>> = {
  get: { ...common, ...rows },
  getAll: { ...common, ...rows, orderBy, pageSize: aCountOf('rows') },
  create: { ...common, ...writes },
  update: { ...common, ...rows, ...writes },
  delete: { ...common, ...rows },
}

function aPart(name: PartName): Rule {
  const { kind } = PARTS[name]
  return {
    expected: `an object of options, or ${kind}({ ... }) to override it`,
    test: (value) => (isOperation(value) ? value.kind === kind : isPlainObject(value)),
  }
}

/** Finds the mistakes in what was given to `crud()`, above all an unstated `where` or `fields`. */
export function checkCrud(name: string, options: Record<string, unknown>): Problem[] {
  const problems = checkOptions(`The crud \`${name}\``, options, {
    key: aKey,
    use: aUse,
    entities: aListOf('model names'),
    ...Object.fromEntries(PART_NAMES.map((part) => [part, aPart(part)])),
  })
  for (const part of PART_NAMES) {
    const value = options[part]
    if (isPlainObject(value))
      problems.push(...checkOptions(`\`${name}.${part}\``, value, PART_RULES[part]))
  }
  return problems
}
