import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createMigrationProject, providers, schemaOf } from '../../../test/migration-project.js'
import { diffSchemas } from '../index.js'

type Project = Awaited<ReturnType<typeof createMigrationProject>>

/** The SQL that migrate-dev writes when it has no snapshot to go by. */
async function replayed(project: Project, models: string) {
  rmSync(join(project.dir, project.names().at(-1)!, 'snapshot.json'), { force: true })
  const { created } = await project.dev(models, { confirm: async () => true })
  return created ? project.read(`migrations/${created.name}/migration.sql`) : ''
}

const HAND_WRITTEN = {
  sqlite: `CREATE VIRTUAL TABLE search USING fts5(title, content = 'Post', content_rowid = 'id');
    CREATE TRIGGER indexed AFTER INSERT ON "Post" BEGIN
      INSERT INTO search (rowid, title) VALUES (new.id, new.title);
    END;
    CREATE INDEX folded ON "Post" (title COLLATE NOCASE);`,
  postgresql: `CREATE EXTENSION pg_trgm;
    CREATE INDEX by_data ON "Post" USING gin (data);
    CREATE INDEX "Fuzzy (title)" ON "Post" USING gin (title gin_trgm_ops);
    CREATE INDEX by_prefix ON "Post" (title text_pattern_ops);
    CREATE INDEX covering ON "Post" (id) INCLUDE (title);
    ALTER TABLE "Post" ADD words tsvector GENERATED ALWAYS AS (to_tsvector('simple', title)) STORED;
    CREATE INDEX by_words ON "Post" USING gin (words);
    ALTER TABLE "Post" DROP size, ADD size INT GENERATED ALWAYS AS (length(title)) STORED;`,
}

describe.each(providers)('a replay on %s', (provider) => {
  test('leaves alone what only SQL can express, and drops a plain index', async () => {
    const post = (more = '') =>
      `model Post { id Int @id; title String; slug String @unique; data Json?; size Int?; ${more} }`
    const project = await createMigrationProject(provider)
    const tables = await diffSchemas(null, schemaOf(provider, post()))
    project.addMigration(
      '0_init',
      `${tables.replace('("slug");', `("slug") WHERE slug <> '';`)}
      CREATE UNIQUE INDEX one_draft ON "Post" (title) WHERE data IS NULL;
      CREATE INDEX lowered ON "Post" (lower(title));
      CREATE TABLE _app_assets (name TEXT);
      ${HAND_WRITTEN[provider]}`,
    )
    expect(await replayed(project, post())).toBe('')

    project.addMigration('1_plain', 'CREATE INDEX plain ON "Post" (title DESC, id);')
    expect(await replayed(project, post())).toBe('-- DropIndex\nDROP INDEX "plain";\n')

    // On SQLite this rebuilds the table.
    await project.dev(post('views Int @default(0)'))
    const insert = (id: number) =>
      project.run(`INSERT INTO "Post" (id, title, slug) VALUES (${id}, 'hello', 's${id}')`)
    await insert(1)
    await expect(insert(2)).rejects.toThrow(/unique/i)
    const search =
      provider === 'sqlite'
        ? `SELECT rowid AS id FROM search('hello')`
        : `SELECT id FROM "Post" WHERE words @@ 'hello'`
    expect(await project.query(search)).toEqual([{ id: 1 }])
  })

  test("keeps the schema's own partial index until its condition changes", async () => {
    const models = (
      state: string,
    ) => `generator client { provider = "prisma-client"; previewFeatures = ["partialIndexes"] }
model Post { id Int @id; title String; state String; @@unique([title], where: raw("state in ('${state}', 'x') and id > 0")) }`
    const project = await createMigrationProject(provider)
    await project.dev(models('live'))
    expect(await replayed(project, models('live'))).toBe('')
    expect(await replayed(project, models('gone'))).toMatch(
      /DROP INDEX[^]*CREATE UNIQUE INDEX.*gone/,
    )
  })
})

test('a replay leaves the partitions of a PostgreSQL table alone', async () => {
  const project = await createMigrationProject('postgresql')
  project.addMigration(
    '0_init',
    `CREATE TABLE "Event" (id INT NOT NULL, CONSTRAINT "Event_pkey" PRIMARY KEY (id)) PARTITION BY RANGE (id);
     CREATE TABLE early PARTITION OF "Event" FOR VALUES FROM (0) TO (100);`,
  )
  expect(await replayed(project, 'model Event { id Int @id }')).toBe('')
})
