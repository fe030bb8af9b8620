import type { DbSeedFn } from '@app/core'
import type { Stage } from '#entities'

const team = { ada: 'Engineering', ben: 'Design', cleo: 'Support' }

const cards: [Stage, author: string, title: string, comments?: Record<string, string>][] = [
  ['TODO', 'cleo', 'Explain proration on the billing page', { ben: 'I can sketch it today.' }],
  ['TODO', 'ada', 'Retry failed exports overnight'],
  ['TODO', 'ben', 'Empty states for the reports tab'],
  [
    'DOING',
    'ada',
    'Search that forgives typos',
    { cleo: 'Our top request.', ben: 'Mocks are up.' },
  ],
  ['DOING', 'ben', 'A calmer first-run checklist', { ada: 'Three steps is plenty.' }],
  ['DONE', 'ben', 'Dark mode', { cleo: 'People love it.' }],
  ['DONE', 'ada', 'Cut the page load in half'],
  ['DONE', 'cleo', 'Answers to the ten commonest questions'],
]

/** `app db seed demo` makes a team. Log in as ada@example.com, with `password123`. */
export const demo: DbSeedFn = async (prisma) => {
  if (await prisma.user.findUnique({ where: { username: 'ada' } })) return

  for (const [username, role] of Object.entries(team)) {
    const login = { email: `${username}@example.com`, password: 'password123' }
    await prisma.user.create({
      data: { ...login, username, role, isEmailVerified: true, isSignupComplete: true },
    })
  }
  for (const [stage, author, title, comments = {}] of cards) {
    const create = Object.entries(comments).map(([name, text]) => ({ text, author: by(name) }))
    await prisma.card.create({ data: { stage, title, author: by(author), comments: { create } } })
  }
  await prisma.card.createMany({
    data: Array.from({ length: 24 }, (_, index) => ({
      title: `Release notes, week ${index + 1}`,
      stage: 'DONE' as const,
      isArchived: true,
    })),
  })
}

const by = (username: string) => ({ connect: { username } })
