import { randomBytes } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { AppError, throwIfAny, type Problem } from '@app/kit'
import { deriveKeys, splitSecrets, type AppFacts, type Keys } from '@app/kit/server'

type Facts = Pick<AppFacts, 'mode' | 'env'>

const minLength = 32
const howToMake = 'Make one with `openssl rand -base64 32`, and give every instance the same.'

/** What is wrong with `APP_SECRET`, if `plugin` needs it. */
export function checkSecret({ mode, env }: Facts, plugin: string | undefined): Problem[] {
  if (plugin === undefined) return []
  const secrets = splitSecrets(env.APP_SECRET ?? '')
  if (secrets.length === 0 && mode === 'production') {
    const message = `APP_SECRET is not set, and the plugin \`${plugin}\` needs it to sign or encrypt.`
    return [{ message, fix: howToMake }]
  }
  if (secrets.every((secret) => secret.length >= minLength)) return []
  const message = `APP_SECRET holds a secret of under ${minLength} characters. Commas separate secrets.`
  return [{ message, fix: howToMake }]
}

/** Gives the keys of a purpose. Nothing is read or written until a plugin asks for one. */
export function createKeyring(facts: Facts, root: string): (purpose: string, by: string) => Keys {
  const known = new Map<string, Keys>()
  let secret: string | undefined

  function findSecret(by: string): string {
    throwIfAny(checkSecret(facts, by))
    const given = splitSecrets(facts.env.APP_SECRET ?? '').join()
    if (given) return given
    return facts.mode === 'test' ? newSecret() : keptSecret(join(root, '.data', 'app-secret'))
  }

  return (purpose, by) => {
    if (!known.has(purpose)) known.set(purpose, deriveKeys((secret ??= findSecret(by)), purpose))
    return known.get(purpose)!
  }
}

function newSecret(): string {
  return randomBytes(32).toString('base64url')
}

function keptSecret(file: string): string {
  if (!existsSync(file)) {
    const draft = `${file}.${process.pid}`
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(draft, newSecret(), { mode: 0o600 })
    try {
      // Unlike a rename, this fails if another process has just made its own.
      linkSync(draft, file)
    } catch {
      if (!existsSync(file)) writeFileSync(file, readFileSync(draft), { mode: 0o600 })
    }
    rmSync(draft)
  }
  const secret = readFileSync(file, 'utf8').trim()
  if (secret.length >= minLength) return secret
  throw new AppError(`${file} holds no secret. Delete it, and a new one is made.`)
}
