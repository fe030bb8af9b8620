import type { CommandGroup } from '../command/define.js'

const commands: CommandGroup = {
  description: "Migrates, seeds, backs up and browses the app's database.",
  commands: {
    'migrate-dev': {
      summary: 'Write a migration for the changes in schema.prisma, and apply it',
      load: () => import('./migrate-dev.js'),
    },
    'migrate-deploy': {
      summary: 'Apply the pending migrations',
      load: () => import('./migrate-deploy.js'),
    },
    backup: {
      summary: 'Copy the database to a file, safely while the app runs',
      load: () => import('./backup.js'),
    },
    reset: {
      summary: 'Delete all data and apply every migration again',
      load: () => import('./reset.js'),
    },
    seed: {
      summary: 'Run one of the seeds in defineApp()',
      load: () => import('./seed.js'),
    },
    studio: {
      summary: 'Browse and edit the data in Prisma Studio',
      load: () => import('./studio.js'),
    },
  },
}

export default commands
