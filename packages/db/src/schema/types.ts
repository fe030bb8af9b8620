import type * as contract from '@app/kit/server'

export type Provider = contract.Schema['provider']

export interface SchemaField extends contract.SchemaField {
  /** The column's name, after `@map`. */
  column: string
  /** The name given in `@relation`, if any. */
  relationName?: string
}

export interface SchemaModel extends contract.SchemaModel {
  /** The table's name, after `@@map`. */
  table: string
  isView: boolean
  fields: readonly SchemaField[]
}

export interface SchemaEnum {
  name: string
  values: readonly string[]
  line: number
}

/** What the Prisma client knows of a schema: anything marked `@ignore` is left out. */
export interface Schema extends contract.Schema {
  models: readonly SchemaModel[]
  enums: readonly SchemaEnum[]
}
