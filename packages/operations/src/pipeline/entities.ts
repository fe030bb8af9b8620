import { suggest } from '@app/kit'
import type { HostDatabase } from '@app/kit/server'

export type Entities = Readonly<Record<string, unknown>>

const EVERY_MODEL: readonly string[] = []
const cache = new WeakMap<object, WeakMap<readonly string[], Entities>>()

function modelNames(client: Entities): string[] {
  // Listing the keys of an extended client throws inside a transaction, so only a fake's are listed.
  if ('_runtimeDataModel' in client) {
    return Object.keys((client._runtimeDataModel as { models: object }).models)
  }
  const keys = Object.keys(client).filter((key) => /^[^$_]/.test(key) && key !== 'constructor')
  return keys.map((key) => {
    const { $name } = (client[key] ?? {}) as { $name?: unknown }
    return typeof $name === 'string' ? $name : key.charAt(0).toUpperCase() + key.slice(1)
  })
}

/** A model's delegate, such as `prisma.task`. */
export function delegateIn(client: object, model: string): unknown {
  return (client as Entities)[model.charAt(0).toLowerCase() + model.slice(1)]
}

function select(client: object, known: readonly string[], listed = known): Entities {
  const entries = listed.map((name) => {
    if (!known.includes(name)) {
      throw new Error(
        `The entity \`${name}\` is not a model of the database. ${suggest(name, known)}`,
      )
    }
    return [name, delegateIn(client, name)] as const
  })
  return Object.freeze(Object.fromEntries(entries))
}

/**
 * The listed models of a Prisma client, or all of them. They are not remembered: the client may be
 * a proxy, such as @app/core's `prisma`, that stands for another after a reload.
 */
export function clientEntities(client: object, listed: readonly string[] | undefined): Entities {
  return select(client, modelNames(client as Entities), listed)
}

/** The listed models of a database, or all of them. Made once for each list. */
export function databaseEntities(
  { client, schema }: HostDatabase,
  listed: readonly string[] | undefined,
): Entities {
  let lists = cache.get(client)
  if (!lists) cache.set(client, (lists = new WeakMap()))
  let entities = lists.get(listed ?? EVERY_MODEL)
  if (!entities) {
    const known = schema.models.map((model) => model.name)
    lists.set(listed ?? EVERY_MODEL, (entities = select(client, known, listed)))
  }
  return entities
}

export function noDatabase(feature: string): Error {
  return new Error(
    `${feature} needs a database. Pass \`db\` to createOperationsHandler(), createContext() or callOperation().`,
  )
}

/** With no database, entities are just names for invalidation, or fakes that a caller supplies. */
export function standInEntities(
  listed: readonly string[] | undefined,
  given: Entities = {},
): Entities {
  if (!listed) return given
  const entities: Record<string, unknown> = {}
  for (const name of listed) {
    if (Object.hasOwn(given, name)) entities[name] = given[name]
    else {
      Object.defineProperty(entities, name, {
        configurable: true,
        get() {
          throw noDatabase(`context.entities.${name}`)
        },
      })
    }
  }
  return entities
}
