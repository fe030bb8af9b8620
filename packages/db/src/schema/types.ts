import type * as contract from '@app/kit/server'

export type Provider = contract.Schema['provider']

export interface SchemaField extends contract.SchemaField {
  /** The column's name, after `@map`. */
  column: string
  /** The name given in `@relation`, if any. */
  relationName?: string
  /** `Uuid` for `@db.Uuid`. */
  nativeType?: string
}

export interface SchemaModel extends contract.SchemaModel {
  /** The table's name, after `@@map`. */
  table: string
  isView: boolean
  /** One of its unique keys has a `where`, and so does not hold for every row. */
  hasPartialUnique?: true
  /** The `///` lines above the model, without their slashes. */
  documentation?: string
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
  /** Set when Prisma, and not the database, keeps the relations. */
  relationMode?: 'prisma'
}
