import { execFile } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join, resolve } from 'node:path'
import { promisify, stripVTControlCharacters } from 'node:util'
import { settingOf, splitParts, stringOf, type SchemaBlock } from '@app/kit/server'
import { messageOf } from '../../errors.js'
import { sha256 } from '../../migrate/history/checksum.js'
import { offlineEnvironment, prismaCliPath } from '../prisma-cli.js'
import { findBlocks, type SchemaFile } from '../schema/schema-file.js'
import { writeAtomically } from '../write-atomically.js'
import { withOwnGenerator } from './generator-block.js'

const CLIENT_PROVIDERS = ['prisma-client', 'prisma-client-js']
const STAMP_FILE = '.generators'
const TIME_LIMIT_MS = 120_000

interface Options {
  root: string
  schema: SchemaFile
  /** Where our client is. */
  outDir: string
  warn?: ((message: string) => void) | undefined
}

/** What has failed in this process, so that `app dev` does not try it again at every reload. */
const failures = new Map<string, string>()

/** Runs the generators of other tools, when the schema has changed. The app needs none of them. */
export async function runOtherGenerators(options: Options): Promise<void> {
  const { root, schema, outDir, warn } = options
  const folders = programFolders(root)
  for (const block of findBlocks(schema.text, 'generator')) {
    const { name } = block
    const [provider, output] = ['provider', 'output'].map((key) =>
      stringOf(settingOf(block, key)?.[0]),
    )
    const home = homeOf(block, options)
    if (CLIENT_PROVIDERS.includes(provider ?? '')) {
      // From the root too, as the block may have been moved into a schema folder unchanged.
      if (output && ![home, root].some((from) => resolve(from, output) === outDir))
        warn?.(
          `The \`output\` of the generator ${name} is not used: the client is written to .app/prisma/. Import it from there.`,
        )
      continue
    }
    if (provider && !isInstalled(provider, root, folders)) {
      warn?.(
        `The generator ${name} was not run, as ${provider} is not installed. Install it, or remove the block from the schema.`,
      )
      continue
    }
    const key = sha256(`${outDir}\n${name}\n${schema.text}`)
    const stamp = join(outDir, `${STAMP_FILE}-${name}`)
    const isThere = !output || existsSync(resolve(home, output))
    if (isThere && (await readFile(stamp, 'utf8').catch(() => '')) === key) continue
    const failure = failures.get(key) ?? (await run(block, home, folders, options))
    if (failure) {
      failures.set(key, failure)
      warn?.(`The generator ${name} failed:\n${failure}`)
    } else await writeAtomically(stamp, key)
  }
}

/** The folder from which a generator's relative paths count: that of the file that names it. */
function homeOf({ name }: SchemaBlock, { root, schema }: Options): string {
  const { file } = splitParts(schema).find(({ text }) =>
    findBlocks(text, 'generator').some((block) => block.name === name),
  )!
  return file.startsWith('.app/') ? root : dirname(resolve(root, file))
}

/** Where a package manager's script would look for a program. */
function programFolders(root: string): string[] {
  const folders = [join(root, 'node_modules', '.bin')]
  for (let dir = root; dirname(dir) !== dir; dir = dirname(dir)) {
    folders.push(join(dirname(dir), 'node_modules', '.bin'))
  }
  return [...folders, dirname(process.execPath), ...(process.env.PATH ?? '').split(delimiter)]
}

/** A provider is a command line, such as `zod-prisma-types` or `node ./generate.js`. */
function isInstalled(provider: string, root: string, folders: readonly string[]): boolean {
  const [program = ''] = provider.trim().split(/\s+/)
  if (/[/\\]/.test(program)) return existsSync(resolve(root, program))
  return folders.some((dir) =>
    ['', '.cmd', '.exe'].some((end) => existsSync(join(dir, program + end))),
  )
}

/** Gives what went wrong, if anything did. */
async function run(
  block: SchemaBlock,
  home: string,
  folders: readonly string[],
  { root, schema }: Options,
): Promise<string | undefined> {
  const scratch = await mkdtemp(join(tmpdir(), 'app-prisma-'))
  const copy = join(home, `.${randomUUID()}.prisma`)
  try {
    // Naming a config keeps Prisma from loading the project's.
    const config = join(scratch, 'prisma.config.mjs')
    await writeFile(config, 'export default {}\n')
    // Many generators refuse to run with no client beside them. Its files are thrown away.
    const output = join(scratch, 'client')
    await writeFile(copy, withOwnGenerator(schema.text, { output, kept: [block] }))
    const args = [prismaCliPath(), 'generate', '--schema', copy, '--config', config, '--no-hints']
    const env = { ...offlineEnvironment(), PATH: folders.join(delimiter) }
    await promisify(execFile)(process.execPath, args, { cwd: root, env, timeout: TIME_LIMIT_MS })
    return undefined
  } catch (error) {
    const { stderr, killed } = error as { stderr?: string; killed?: boolean }
    if (killed) return `It did not end within ${TIME_LIMIT_MS / 1000} s.`
    return stripVTControlCharacters(stderr || messageOf(error))
      .replace(/^(Loaded Prisma config|Prisma schema loaded) .*$/gm, '')
      .trim()
  } finally {
    await rm(copy, { force: true })
    await rm(scratch, { recursive: true, force: true })
  }
}
