import type { DbSeedFn } from '@app/core'

/** `app db seed demo` makes the account `demo`, whose password is `password123`. */
export const demo: DbSeedFn = async (prisma) => {
  const tasks = [
    { description: 'Read app.ts', isDone: true },
    { description: 'Add a field to schema.prisma' },
    { description: 'Run app build' },
  ]
  await prisma.user.upsert({
    where: { username: 'demo' },
    create: { username: 'demo', password: 'password123', tasks: { create: tasks } },
    update: {},
  })
}
