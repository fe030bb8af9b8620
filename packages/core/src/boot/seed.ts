import { AppError, suggest } from '@app/kit'
import type { Database } from '@app/db'
import { extendDatabase } from '../app/plugins.js'
import { setPrisma, type AppPrisma } from './current-prisma.js'
import type { AppParts } from './start-app.js'

export async function seed({ app, plugins }: AppParts, name: string, on: Database): Promise<void> {
  const seeds = app.seeds ?? {}
  if (!Object.hasOwn(seeds, name)) {
    const hint = suggest(name, Object.keys(seeds))
    throw new AppError(`The app has no seed called \`${name}\`. ${hint}`)
  }
  const { client } = extendDatabase(on, plugins)
  setPrisma(client)
  await seeds[name]!(client as AppPrisma)
}
