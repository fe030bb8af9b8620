import type { WaspProject } from '../project/read-project.js'
import { setAsideTable, userModelOf } from './auth-schema.js'
import { authTablesOf, text, type Table } from './auth-tables.js'
import { fieldOf } from '../schema/psl.js'

const logins = '"_wasp_logins"'
const setAside = `INSERT INTO "${setAsideTable}" ("userId", "field", "value")`

const dialects = {
  sqlite: {
    text: (key: string) => `json_extract(l."data", '$.${key}')`,
    flag: (key: string) => `coalesce(json_extract(l."data", '$.${key}'), 0)`,
    // Prisma keeps SQLite's dates as milliseconds.
    date: (key: string) =>
      `CAST(round((julianday(json_extract(l."data", '$.${key}')) - 2440587.5) * 86400000) AS INTEGER)`,
  },
  postgresql: {
    text: (key: string) => `l."data"::json ->> '${key}'`,
    flag: (key: string) => `coalesce((l."data"::json ->> '${key}')::boolean, false)`,
    date: (key: string) => `(l."data"::json ->> '${key}')::timestamptz AT TIME ZONE 'UTC'`,
  },
}

/** From 0.12, Wasp kept logins in `Auth` and `AuthIdentity`. This moves them to the user's own rows. */
export function identityRowsSql(project: WaspProject): string[] {
  const { user, social } = authTablesOf(project)
  const { usernameAndPassword, email } = project.spec.app.auth!.methods
  const read = dialects[project.schema.provider]
  const password = read.text('hashedPassword')
  const fieldsByProvider = Object.entries<Record<string, string> | undefined>({
    username: usernameAndPassword && {
      username: 'l."name"',
      isUsernameCaseInsensitive: 'true',
      password,
    },
    email: email && {
      email: 'l."name"',
      password,
      isEmailVerified: read.flag('isEmailVerified'),
      emailVerificationSentAt: read.date('emailVerificationSentAt'),
      passwordResetSentAt: read.date('passwordResetSentAt'),
    },
  }).flatMap(([provider, fields]) => (fields ? [{ provider, fields }] : []))

  const carried = [
    ...fieldsByProvider.map(({ provider }) => `("provider" = ${text(provider)} AND "place" = 1)`),
    ...(social ? [`"provider" NOT IN ('username', 'email')`] : []),
  ]
  return [
    `-- Wasp's logins, each with its user.
CREATE TABLE ${logins} AS
SELECT a."userId", i."providerName" AS "provider", i."providerUserId" AS "name", i."providerData" AS "data",
  row_number() OVER (PARTITION BY a."userId", i."providerName" ORDER BY i."providerUserId") AS "place"
FROM "AuthIdentity" i JOIN "Auth" a ON a."id" = i."authId";`,
    `${setAside}
SELECT CAST("userId" AS TEXT), 'login by ' || "provider" || ' as ' || "name", "data" FROM ${logins}
WHERE "userId" IS NULL OR NOT (${carried.join(' OR ') || 'false'});`,
    ...fieldsByProvider.flatMap(({ provider, fields }) =>
      moveLogins(project, user, provider, fields),
    ),
    ...(social ? [moveSocialLogins(social)] : []),
    [logins, '"Session"', '"AuthIdentity"', '"Auth"']
      .map((table) => `DROP TABLE IF EXISTS ${table};`)
      .join('\n'),
  ]
}

function moveLogins(
  project: WaspProject,
  user: Table,
  provider: string,
  fields: Record<string, string>,
): string[] {
  const before = userModelOf(project)
  const isFirst = `l."provider" = ${text(provider)} AND l."place" = 1`
  const name = user.column(provider)
  const existing = fieldOf(before, provider)
  const statements: string[] = []

  if (existing) {
    // The app had a field of this name already. A value stays unless it is in a login's way.
    const inTheWay = `SELECT u.${user.id} FROM ${user.name} u
  LEFT JOIN ${logins} l ON l."userId" = u.${user.id} AND ${isFirst}
  WHERE u.${name} <> l."name" OR (l."name" IS NULL AND u.${name} IN (
    SELECT l."name" FROM ${logins} l WHERE ${isFirst}
    UNION SELECT ${name} FROM ${user.name} GROUP BY 1 HAVING count(*) > 1
  ))`
    const cleared = existing.isOptional ? 'NULL' : `${name} || '#' || ${user.id}`
    statements.push(
      `${setAside}
SELECT CAST(${user.id} AS TEXT), ${text(provider)}, ${name} FROM ${user.name} WHERE ${user.id} IN (
  ${inTheWay}
);`,
      `UPDATE ${user.name} SET ${name} = ${cleared} WHERE CAST(${user.id} AS TEXT) IN (
  SELECT "userId" FROM "${setAsideTable}" WHERE "field" = ${text(provider)}
);`,
    )
  }
  for (const field of Object.keys(fields).filter((it) => it !== provider && fieldOf(before, it))) {
    const column = user.column(field)
    statements.push(`${setAside}
SELECT CAST(${user.id} AS TEXT), ${text(field)}, CAST(${column} AS TEXT) FROM ${user.name}
WHERE ${column} IS NOT NULL AND ${user.id} IN (SELECT l."userId" FROM ${logins} l WHERE ${isFirst});`)
  }
  const assignments = Object.entries(fields).map(
    ([field, value]) => `  ${user.column(field)} = ${value}`,
  )
  return [
    ...statements,
    `UPDATE ${user.name} SET
${assignments.join(',\n')}
FROM ${logins} l WHERE l."userId" = ${user.name}.${user.id} AND ${isFirst};`,
  ]
}

function moveSocialLogins(social: Table): string {
  // Prisma's client makes text ids, so the table has no default for them.
  const needsId = fieldOf(social.model, 'id')?.type === 'String'
  const [provider, providerId] = [social.column('provider'), social.column('providerId')]
  return `INSERT INTO ${social.name} (${needsId ? `${social.id}, ` : ''}${provider}, ${providerId}, ${social.column('userId')})
SELECT ${needsId ? `l."provider" || ':' || l."name", ` : ''}l."provider", l."name", l."userId" FROM ${logins} l
WHERE l."provider" NOT IN ('username', 'email') AND l."userId" IS NOT NULL AND NOT EXISTS (
  SELECT 1 FROM ${social.name} s WHERE s.${provider} = l."provider" AND s.${providerId} = l."name"
);`
}
