import type { HostDatabase } from '../adapter/host-database.js'
import { suggest } from '../adapter/nearest.js'

export type Entities = Readonly<Record<string, unknown>>

const EVERY_MODEL: readonly string[] = []
const cache = new WeakMap<object, WeakMap<readonly string[], Entities>>()

const delegateKey = (model: string): string => model.charAt(0).toLowerCase() + model.slice(1)

function modelNames(client: Entities): string[] {
  const keys = Object.keys(client).filter((key) => /^[^$_]/.test(key) && key !== 'constructor')
  return keys.map((key) => {
    const { $name } = (client[key] ?? {}) as { $name?: unknown }
    return typeof $name === 'string' ? $name : key.charAt(0).toUpperCase() + key.slice(1)
  })
}

/** The listed models of a Prisma client, or all of them. Made once for each client and list. */
export function selectEntities(
  client: object,
  listed: readonly string[] | undefined,
  database?: HostDatabase,
): Entities {
  let lists = cache.get(client)
  if (!lists) cache.set(client, (lists = new WeakMap()))
  let entities = lists.get(listed ?? EVERY_MODEL)
  if (entities) return entities

  const delegates = client as Entities
  const known = database?.schema.models.map((model) => model.name) ?? modelNames(delegates)
  const entries = (listed ?? known).map((name) => {
    if (!known.includes(name)) {
      throw new Error(
        `The entity \`${name}\` is not a model of the database. ${suggest(name, known)}`,
      )
    }
    return [name, delegates[delegateKey(name)]] as const
  })
  entities = Object.freeze(Object.fromEntries(entries))
  lists.set(listed ?? EVERY_MODEL, entities)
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
