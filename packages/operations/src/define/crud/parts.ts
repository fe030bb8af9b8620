import type { ScopedContext } from '../../pipeline/context.js'
import type { Kind } from '../../definition.js'
import {
  allowedRows,
  definedObject,
  delegateOf,
  keyFilter,
  narrowed,
  selectionOf,
  type Part,
  type Row,
} from './model.js'
import { findPage, parsePageArgs } from './paging.js'
import { parseArgs } from './parse-args.js'
import { notFound } from './prisma-errors.js'

interface Behaviour {
  kind: Kind
  parse(part: Part, args: unknown, context: ScopedContext): unknown
  run(part: Part, args: Row, context: ScopedContext): Promise<unknown>
}

const withKey: Behaviour['parse'] = (part, args, context) => parseArgs(part, args, context, true)

/** The key and the permission go in one statement, so nothing can change between two. */
async function oneRow(part: Part, args: Row, context: ScopedContext): Promise<Row> {
  const where = { ...(await allowedRows(part, context)), ...keyFilter(part, args, context) }
  return { where, ...selectionOf(part, context) }
}

async function withServerValues(part: Part, data: Row, context: ScopedContext): Promise<Row> {
  return part.set ? { ...data, ...definedObject(part, 'set', await part.set(context)) } : data
}

/** What each part does unless it is overridden. */
export const PARTS = {
  get: {
    kind: 'query',
    parse: withKey,
    async run(part, args, context) {
      const key = part.key.map((name) => ({ [name]: args[name] }))
      const where = narrowed(await allowedRows(part, context), key)
      const row = await delegateOf(part, context).findFirst({
        where,
        ...selectionOf(part, context),
      })
      if (!row) throw notFound(part)
      return row
    },
  },
  getAll: { kind: 'query', parse: (_part, args) => parsePageArgs(args), run: findPage },
  create: {
    kind: 'action',
    parse: (part, args, context) => parseArgs(part, args, context, false),
    async run(part, args, context) {
      const data = await withServerValues(part, args, context)
      return delegateOf(part, context).create({ data, ...selectionOf(part, context) })
    },
  },
  update: {
    kind: 'action',
    parse: withKey,
    async run(part, args, context) {
      const changes = Object.fromEntries(
        Object.entries(args).filter(([name]) => !part.key.includes(name)),
      )
      const data = await withServerValues(part, changes, context)
      return delegateOf(part, context).update({ ...(await oneRow(part, args, context)), data })
    },
  },
  delete: {
    kind: 'action',
    parse: withKey,
    async run(part, args, context) {
      return delegateOf(part, context).delete(await oneRow(part, args, context))
    },
  },
} satisfies Record<string, Behaviour>

export type PartName = keyof typeof PARTS
export const PART_NAMES = Object.keys(PARTS) as PartName[]
