import { execFile } from 'node:child_process'
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { rootCertificates, type ConnectionOptions } from 'node:tls'
import { promisify } from 'node:util'
import { codeOf, messageOf, userError } from '../../errors.js'
import { openToolSession } from '../../postgres/tool-session.js'

/** pg_dump reads URLs in its own way, so it is given the settings with which we have just connected. */
export async function dumpPostgres(url: string, target: string): Promise<void> {
  const { client } = await openToolSession(url, { mayCreate: false })
  const { rows } = await client
    .query<{ server_version_num: string }>('SHOW server_version_num')
    .finally(() => client.end())
  const major = Math.floor(Number(rows[0]!.server_version_num) / 10_000)
  const install = `Put pg_dump ${major} or newer on the PATH (the package postgresql-client-${major}), or use your host's backups.`

  const secrets = await mkdtemp(join(tmpdir(), 'app-backup-'))
  try {
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PG'))),
      ...(await tlsVariables(client.ssl as false | ConnectionOptions, secrets)),
      PGHOST: client.host,
      PGPORT: String(client.port),
      PGUSER: client.user,
      PGPASSWORD: client.password ?? '',
      PGDATABASE: client.database,
    }
    await promisify(execFile)('pg_dump', ['--format=custom', '--no-password', `--file=${target}`], {
      env,
    })
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      throw userError(
        `A backup of PostgreSQL is made by pg_dump, which is not installed. ${install}`,
      )
    }
    const report = (error as { stderr?: string }).stderr?.trim() || messageOf(error)
    throw userError(/\bpg_dump version\b/.test(report) ? `${report}\n${install}` : report)
  } finally {
    await rm(secrets, { recursive: true, force: true })
  }
}

/** The same checks as ours, in libpq's terms. */
async function tlsVariables(
  tls: false | ConnectionOptions,
  dir: string,
): Promise<NodeJS.ProcessEnv> {
  if (!tls) return { PGSSLMODE: 'disable' }
  async function file(name: string, content: unknown): Promise<string | undefined> {
    if (!content) return undefined
    await writeFile(join(dir, name), content as Buffer | string, { mode: 0o600 })
    return join(dir, name)
  }
  const identity = { PGSSLCERT: await file('cert', tls.cert), PGSSLKEY: await file('key', tls.key) }
  if (!tls.rejectUnauthorized) return { ...identity, PGSSLMODE: 'require' }
  const extra = await readFile(process.env.NODE_EXTRA_CA_CERTS ?? '', 'utf8').catch(() => '')
  return {
    ...identity,
    PGSSLMODE: tls.checkServerIdentity ? 'verify-ca' : 'verify-full',
    PGSSLROOTCERT: await file('ca', tls.ca ?? [...rootCertificates, extra].join('\n')),
  }
}
