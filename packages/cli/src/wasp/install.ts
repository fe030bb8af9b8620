import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Note } from '@app/wasp'
import { AppError } from '../terminal/errors.js'
import { installDependencies } from '../vendor/install.js'

/** Installs the versions that the Wasp app had locked or, if those no longer fit together, new ones. */
export async function install(root: string): Promise<Note[]> {
  const lockFile = join(root, 'package-lock.json')
  try {
    await installDependencies(root, 'npm')
    return []
  } catch (error) {
    const mayBeTheLock = /\b(ERESOLVE|E404|EINTEGRITY)\b/.exec((error as Error).message)
    if (!mayBeTheLock || !existsSync(lockFile)) explainReleaseAge(error as Error)
    rmSync(lockFile)
    await installDependencies(root, 'npm').catch(explainReleaseAge)
    const message = `The versions that the Wasp app had locked did not install (${mayBeTheLock[0]}), so each is now the newest in its range.`
    return [{ file: 'package-lock.json', line: 1, message }]
  }
}

/** Wasp's templates set `min-release-age` from 0.23. It is the user's safeguard, and theirs to lift. */
export function explainReleaseAge(error: Error): never {
  if (!error.message.includes(' with a date before ')) throw error
  const advice =
    'That version is newer than `min-release-age` in .npmrc allows. Wait, or add --min-release-age=0 to this one install.'
  throw new AppError(`${error.message}\n\n${advice}`, { cause: error })
}
