import type { DbSeedFn } from '@app/core'

/** `app db seed demo` makes the account demo@example.com, whose password is `password123`. */
export const demo: DbSeedFn = async (prisma) => {
  const tasks = [
    { description: 'Read app.ts', isDone: true },
    { description: 'Add a field to schema.prisma' },
    { description: 'Run app build' },
  ]
  const email = 'demo@example.com'
  await prisma.user.upsert({
    where: { email },
    create: { email, password: 'password123', isEmailVerified: true, tasks: { create: tasks } },
    update: {},
  })
}
