import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { diffSchemas } from '@app/db/tools'
import { findWaspFile, importWaspProject, WaspError, type ImportResult } from '@app/wasp'
import { defineCommand } from '../command/define.js'
import { findTarballs } from '../vendor/find-tarballs.js'
import { cdCommand } from '../terminal/shell.js'
import { vendorPackages } from '../vendor/vendor.js'
import { writePnpmSettings } from '../vendor/workspace.js'
import { AppError } from '../terminal/errors.js'
import { bold, print } from '../terminal/output.js'
import { withProgress } from '../terminal/progress.js'
import { addCarryOver } from './carry-over.js'
import { checkImported } from './check-imported.js'
import { install } from './install.js'
import { formatNotes } from './notes.js'

export default defineCommand({
  description:
    'Writes a new project from a Wasp project (0.7 to 0.25), and lists what needs a person. The original is only read, but a main.wasp.ts is run as code.',
  args: {
    'wasp-project': { description: 'The folder that holds main.wasp or main.wasp.ts' },
    dir: { description: 'A new or an empty folder' },
  },
  options: {
    'keep-going': {
      type: 'boolean',
      description: 'Leave out the declarations that have mistakes, instead of stopping',
    },
    'skip-install': { type: 'boolean', description: 'Do not install the dependencies' },
  },
  async run({ args, options }) {
    const root = resolve(args.dir)
    const { migration, hasCopiedDatabase, ...converted } = await convert(
      args['wasp-project'],
      root,
      options['keep-going'],
    )
    let { notes } = converted
    const paths = {
      root,
      schemaPath: join(root, 'schema.prisma'),
      migrationsDir: join(root, 'migrations'),
    }
    const added = migration && (await addCarryOver(paths, migration))

    // The list is worth having even when the install fails.
    try {
      vendorPackages(root, await findTarballs())
      writePnpmSettings(root)
      if (!options['skip-install']) {
        notes.push(...(await install(root)))
        notes = await withProgress('Checking the new project', () => checkImported(root, notes))
      }
      print(`Converted ${args['wasp-project']} into ${bold(root)}.`)
      if (added) print(`Added migrations/${added}.`)
      if (hasCopiedDatabase) print('Copied the development database to .data/app.db.')
      const steps = [
        cdCommand(root),
        options['skip-install'] && 'npm install',
        'npx app db migrate-dev',
        'npm run dev',
      ]
      print(`\nNext:\n  ${steps.filter(Boolean).join('\n  ')}\n`)
    } finally {
      const count = notes.length === 1 ? '1 thing needs' : `${notes.length} things need`
      print(
        notes.length === 0
          ? 'Nothing needs a person.'
          : `${bold(`${count} a person:`)}\n${formatNotes(notes)}`,
      )
    }
  },
})

function convert(from: string, to: string, keepGoing: boolean): Promise<ImportResult> {
  const isFolder = statSync(from, { throwIfNoEntry: false })?.isDirectory()
  const specFile = isFolder ? findWaspFile(from) : undefined
  if (specFile?.endsWith('.ts')) {
    print(
      `Running the code of ${specFile} and of what it imports, as Wasp does. Its references are not run.`,
    )
  }
  return withProgress('Converting', () =>
    importWaspProject({ from, to, diffSchemas, keepGoing }),
  ).catch((error: unknown) => {
    if (!(error instanceof WaspError)) throw error
    const advice = keepGoing ? '' : ' Correct the spec, or pass --keep-going to convert the rest.'
    throw new AppError(`${error.message}\n\nNothing was written.${advice}`, { cause: error })
  })
}
