import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

/**
 * Gives a folder outside the checkout that `make` has filled, once in a run for all test files.
 * Other callers wait for the first, and share its failure. Leave the folder as it is.
 *
 * @example
 * const dir = await madeOnce('certificates', (dir) => writeCertificates(dir))
 */
export async function madeOnce(name: string, make: (dir: string) => unknown) {
  const dir = join(process.env.TEST_SHARED_DIR!, name)
  const outcome = `${dir}.outcome`
  if (claim(dir)) {
    let failure = ''
    try {
      await make(dir)
    } catch (error) {
      failure = `Could not make ${name}. ${String(error)}`
    }
    writeFileSync(`${outcome}.draft`, failure)
    renameSync(`${outcome}.draft`, outcome)
  }
  while (!existsSync(outcome)) await sleep(100)
  const failure = readFileSync(outcome, 'utf8')
  if (failure) throw new Error(failure)
  return dir
}

function claim(dir: string) {
  try {
    mkdirSync(dir)
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}
