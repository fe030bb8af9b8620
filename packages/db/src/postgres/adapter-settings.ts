import pg from 'pg'

// A server, a database or a role may have settings that change how values are read and written.
// Behind a pooler in transaction mode a SET reaches just one of the server's connections. So where
// a setting is wrong, it is put right for each transaction and each lone statement.

const SETTINGS = [
  { name: 'TimeZone', value: 'UTC', accepts: /^(Etc\/)?(UTC|GMT)$/ },
  { name: 'DateStyle', value: 'ISO', accepts: /^ISO/ },
  { name: 'IntervalStyle', value: 'postgres', accepts: /^postgres$/ },
  { name: 'bytea_output', value: 'hex', accepts: /^hex$/ },
  { name: 'extra_float_digits', value: '3', accepts: /^[1-3]$/ },
  { name: 'array_nulls', value: 'on', accepts: /^on$/ },
]

const PROBE = `SELECT ${SETTINGS.map(({ name }) => `current_setting('${name}')`).join()}`

/** Other statements, such as VACUUM, may not share a transaction. */
const HAS_VALUES =
  /^(?:[\s(]|--.*\n|\/\*[^]*?\*\/)*(select|insert|update|delete|merge|with|values)\b/i

type Connection = Pick<pg.ClientBase, 'query'>
type Corrections = typeof SETTINGS

const correctionsByConnection = new WeakMap<Connection, Corrections>()

export function knownCorrections(connection: Connection): Corrections | undefined {
  return correctionsByConnection.get(connection)
}

/** Asks a connection which of its settings are wrong. */
export async function findCorrections(connection: Connection): Promise<Corrections> {
  const { rows } = await connection.query<string[]>({ text: PROBE, rowMode: 'array' })
  const corrections = SETTINGS.filter(({ accepts }, i) => !accepts.test(rows[0]![i]!))
  correctionsByConnection.set(connection, corrections)
  return corrections
}

/** `SET LOCAL` is no query, so the transaction's isolation level can still be chosen. */
export async function begin(connection: Connection): Promise<pg.QueryResult> {
  const corrections = knownCorrections(connection) ?? (await findCorrections(connection))
  const settings = corrections.map(({ name, value }) => `; SET LOCAL ${name} = '${value}'`)
  return connection.query(`BEGIN${settings.join('')}`)
}

/** Runs a statement outside a transaction, in one round trip. */
export function queryWith(
  corrections: Corrections,
  connection: Connection,
  config: pg.QueryConfig,
): Promise<pg.QueryResult> {
  if (corrections.length === 0 || !HAS_VALUES.test(config.text)) return connection.query(config)
  const calls = corrections.map(({ name, value }) => `set_config('${name}', '${value}', true)`)
  const preface = `SELECT WHERE concat(${calls.join()}) IS NULL`
  const hasValues = Boolean(config.values?.length)

  return new Promise((resolve, reject) => {
    const text = hasValues ? config.text : `${preface}; ${config.text}`
    const query = new pg.Query({ ...config, text }, (error, results) => {
      if (error) reject(error)
      else resolve((results as unknown as pg.QueryResult[]).at(-1)!)
    })
    if (hasValues) sendFirst(preface, query)
    connection.query(query)
  })
}

/** With no Sync between them, two statements share a transaction, and so a pooler's connection. */
function sendFirst(text: string, query: pg.Query): void {
  const submit = query.submit.bind(query)
  query.submit = (wire) => {
    wire.stream.cork()
    try {
      wire.parse({ name: '', text, types: [] }, true)
      wire.bind({}, true)
      wire.execute({}, true)
      return submit(wire)
    } finally {
      wire.stream.uncork()
    }
  }
}
