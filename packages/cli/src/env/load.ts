import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '@app/kit'
import { printWarning } from '../terminal/output.js'
import { parseEnv } from './parse.js'

const publicPrefix = 'REACT_APP_'

/** What the files put in `process.env`, so that a later load can tell it from real variables. */
const fromFiles = new Map<string, string>()
const warnedOf = new Set<string>()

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
}

/** The `REACT_APP_*` variables of `.env.client` and the real environment; none of `.env.server`. */
export function readClientEnv(root: string): Record<string, string> {
  const env: Record<string, string> = {}
  for (const [name, value] of readEnvFile(root, '.env.client')) {
    if (name.startsWith(publicPrefix)) env[name] = value
    else if (!warnedOf.has(name)) {
      warnedOf.add(name)
      printWarning(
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
  return existsSync(path) ? parseEnv(decodeText(readFileSync(path), name), name) : new Map()
}
