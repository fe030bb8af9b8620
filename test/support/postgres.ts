import { randomUUID } from 'node:crypto'
import pg from 'pg'

/** Makes an empty database on the tests' PostgreSQL server, and returns its URL. */
export async function createPostgresDatabase() {
  const url = new URL(process.env.TEST_POSTGRES_URL!)
  const name = `test_${randomUUID().replaceAll('-', '')}`
  const client = new pg.Client({ connectionString: url.href })
  await client.connect()
  try {
    await client.query(`CREATE DATABASE ${name}`)
  } finally {
    await client.end()
  }
  url.pathname = `/${name}`
  return url.href
}
