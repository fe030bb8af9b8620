import { definePlugin } from '@app/core/plugin'
import type { prisma } from '@app/core/server'

let client: object | undefined

/** The client that the set-up function extends, in place of one that it would make itself. */
export function baseClient(): typeof prisma {
  if (!client) throw new Error('baseClient() works only inside the Prisma set-up function.')
  return client as typeof prisma
}

/** Makes what `setUp` returns the client of every handler, job and seed. */
export function prismaSetup(setUp: () => object) {
  return definePlugin({
    name: 'prisma-setup',
    extendDb(given) {
      client = given
      return setUp()
    },
  })
}
