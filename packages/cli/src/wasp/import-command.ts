import { join, relative, resolve } from 'node:path'
import { diffSchemas } from '@app/db/tools'
import { importWaspProject, WaspError } from '@app/wasp'
import { defineCommand } from '../command/define.js'
import { AppError } from '../terminal/errors.js'
import { bold, print } from '../terminal/output.js'
import { withProgress } from '../terminal/progress.js'
import { addCarryOver } from './carry-over.js'
import { formatNotes } from './notes.js'

export default defineCommand({
  description:
    'Writes a new project from a Wasp project (0.7 to 0.23), and lists what needs a person. The original is only read.',
  args: {
    'wasp-project': { description: 'The folder that holds main.wasp' },
    dir: { description: 'Where to write the new project: an empty or a new folder' },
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
    const { notes, migration, hasCopiedDatabase } = await withProgress('Converting', () =>
      importWaspProject({
        from: args['wasp-project'],
        to: root,
        diffSchemas,
        keepGoing: options['keep-going'],
      }),
    ).catch((error: unknown) => {
      if (!(error instanceof WaspError)) throw error
      const advice = options['keep-going']
        ? ''
        : ' Correct the spec, or pass --keep-going to convert the rest.'
      throw new AppError(`${error.message}\n\nNothing was written.${advice}`, { cause: error })
    })
    const paths = {
      root,
      schemaPath: join(root, 'schema.prisma'),
      migrationsDir: join(root, 'migrations'),
    }
    const added = migration && (await addCarryOver(paths, migration))

    const folder = relative(process.cwd(), root) || '.'
    print(`Converted ${args['wasp-project']} into ${bold(folder)}.`)
    if (added) print(`Added migrations/${added}.`)
    if (hasCopiedDatabase) print('Copied the development database to .data/app.db.')
    print(`\nNext:\n  cd ${folder}\n  npx app db migrate-dev\n  npx app dev\n`)
    if (notes.length === 0) return print('Nothing needs a person.')
    print(
      bold(
        notes.length === 1 ? '1 thing needs a person:' : `${notes.length} things need a person:`,
      ),
    )
    print(formatNotes(notes))
  },
})
