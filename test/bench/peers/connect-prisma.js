import { createRequire } from 'node:module'

// The very adapters that @app/db builds on.
const require = createRequire(import.meta.resolve('@app/db'))

/** A Prisma client with Prisma's own adapter, and the cheap error format that @app/db sets too. */
export async function connectPrisma({ DATABASE_URL: url, PRISMA_CLIENT } = process.env) {
  const { PrismaClient } = await import(PRISMA_CLIENT)
  const adapter = url.startsWith('file:') ? sqliteAdapter(url) : postgresAdapter(url)
  return new PrismaClient({ adapter, errorFormat: 'minimal' })
}

function sqliteAdapter(url) {
  const { PrismaLibSql } = require('@prisma/adapter-libsql')
  return new PrismaLibSql({ url }, { timestampFormat: 'unixepoch-ms' })
}

function postgresAdapter(url) {
  const { PrismaPg } = require('@prisma/adapter-pg')
  return new PrismaPg({ connectionString: url })
}
