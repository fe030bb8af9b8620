import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '@app/kit'
import { printWarning } from '../terminal/output.js'
import { parseEnv } from './parse.js'

const publicPrefix = 'REACT_APP_'

/** Where Prisma, Vite and Next keep variables, and what Notepad makes of our name. */
const otherToolsFiles = ['.env', '.env.local', '.env.development', '.env.server.txt']
const frameworkVariable =
  /^(?:DATABASE_URL|DIRECT_URL|APP_URL|APP_SECRET|(?:REACT_APP|SMTP)_\w+|\w+_(?:CLIENT_ID|CLIENT_SECRET|API_KEY))$/

/** What the files put in `process.env`, so that a later load can tell it from real variables. */
const fromFiles = new Map<string, string>()
const warnings = new Set<string>()

/**
 * Adds `.env.server` to `process.env`, where real variables win. Call it again after an edit:
 * changed and removed lines take effect.
 */
export function loadServerEnv(root: string): void {
  const variables = readEnvFile(root, '.env.server')
  for (const [name, value] of fromFiles) if (process.env[name] === value) delete process.env[name]
  fromFiles.clear()
  for (const [name, value] of variables) {
    if (process.env[name] !== undefined) continue
    process.env[name] = value
    fromFiles.set(name, value)
  }
  for (const file of otherToolsFiles) warnOfUnread(root, file)
}

/** Other tools may own such a file, so it is mentioned only when it seems meant for the app. */
function warnOfUnread(root: string, file: string): void {
  const path = join(root, file)
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return
  const isOnlyFile = !existsSync(join(root, '.env.server'))
  const client = namesIn(join(root, '.env.client'))
  const missed = namesIn(path)
    .filter((name) => process.env[name] === undefined && !client.includes(name))
    .filter((name) => isOnlyFile || frameworkVariable.test(name))
  if (missed.length === 0) return
  const shown = missed.toSorted(
    (a, b) => Number(b === 'DATABASE_URL') - Number(a === 'DATABASE_URL'),
  )
  const more = shown.length > 5 ? ` and ${shown.length - 5} more` : ''
  const database = missed.includes('DATABASE_URL') ? ', and the default database is used' : ''
  warnOnce(
    `${file} is not read, so the app does not get ${shown.slice(0, 5).join(', ')}${more}${database}. Move the app's variables to .env.server, and ${publicPrefix}* to .env.client.`,
  )
}

/** The format and encoding are not ours to refuse: names are ASCII in every one. */
function namesIn(path: string): string[] {
  try {
    const text = readFileSync(path, 'latin1').replace(/[^\t-~]/g, '')
    const assignments = text.matchAll(/^[ \t]*(?:export[ \t]+)?([A-Z_][A-Z\d_]*)[ \t]*=(?!=|$)/gm)
    return [...new Set([...assignments].map(([, name = '']) => name))]
  } catch {
    return []
  }
}

function warnOnce(message: string): void {
  if (!warnings.has(message)) printWarning(message)
  warnings.add(message)
}

/** The `REACT_APP_*` variables of `.env.client` and the real environment; none of `.env.server`. */
export function readClientEnv(root: string): Record<string, string> {
  const env: Record<string, string> = {}
  for (const [name, value] of readEnvFile(root, '.env.client')) {
    if (name.startsWith(publicPrefix)) env[name] = value
    else {
      warnOnce(
        `${name} in .env.client is ignored. Rename it ${publicPrefix}${name} to show it to the browser, or move it to .env.server.`,
      )
    }
  }
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (name.startsWith(publicPrefix) && !fromFiles.has(name)) env[name] = value
  }
  return env
}

function readEnvFile(root: string, name: string): Map<string, string> {
  const path = join(root, name)
  return existsSync(path)
    ? parseEnv(decodeText(readFileSync(path), name), name, warnOnce)
    : new Map()
}
