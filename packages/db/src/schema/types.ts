export type Provider = 'sqlite' | 'postgresql'

export interface SchemaField {
  name: string
  /** The column's name, after `@map`. */
  column: string
  /** A scalar such as `String`, or the name of a model or an enum. */
  type: string
  kind: 'scalar' | 'enum' | 'relation'
  isList: boolean
  isRequired: boolean
  isId: boolean
  isUnique: boolean
  /** True for `@default` and for `@updatedAt`. */
  hasDefault: boolean
  /** The name given in `@relation`, if any. */
  relationName?: string
  /** On the side of a relation that holds the foreign key. */
  foreignKey?: { fields: readonly string[]; references: readonly string[]; onDelete: string }
  line: number
}

export interface SchemaModel {
  name: string
  /** The table's name, after `@@map`. */
  table: string
  isView: boolean
  fields: readonly SchemaField[]
  /** Each `@@id` and `@@unique`, with the name that Prisma gives it in a `where`. */
  compoundKeys: readonly { name: string; fields: readonly string[] }[]
  line: number
}

export interface SchemaEnum {
  name: string
  values: readonly string[]
  line: number
}

/** What the Prisma client knows of a schema: anything marked `@ignore` is left out. */
export interface Schema {
  provider: Provider
  models: readonly SchemaModel[]
  enums: readonly SchemaEnum[]
}
