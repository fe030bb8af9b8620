import { randomInt } from 'node:crypto'

const adjectives = `amber bold brave breezy bright calm clever cosmic crisp eager fair gentle golden
  happy jolly keen kind lively lucky mellow merry nimble noble proud quick quiet rapid silver sunny
  swift tidy witty`.split(/\s+/)

const animals =
  `badger beaver bison crane dolphin eagle falcon finch fox gecko heron ibis koala lark
  lemur lynx marten moose newt orca otter owl panda puffin raven robin salmon seal sparrow tiger
  walrus wren`.split(/\s+/)

const pick = (words: string[]): string => words[randomInt(words.length)]!

interface Users {
  findFirst(args: { where: { username: string } }): PromiseLike<unknown>
}

/**
 * Finds a username that nobody has: `words` joined by hyphens, with a number if that is taken.
 * Without `words`, it makes up a name such as `brave-otter-4821`.
 *
 * @example
 * const username = await generateAvailableUsername(context.entities.User, ['ann', 'lee'])
 */
export async function generateAvailableUsername(
  users: Users,
  words: readonly (string | null | undefined)[] = [],
): Promise<string> {
  const wanted = words.join(' ').trim().replaceAll(/\s+/g, '-')
  const base = wanted || `${pick(adjectives)}-${pick(animals)}`
  for (let tries = wanted ? 0 : 1; tries <= 10; tries++) {
    // Each try has one more digit, so that even a crowded name is soon found room.
    const lowest = 10 ** (tries + 2)
    const username = tries === 0 ? base : `${base}-${randomInt(lowest, lowest * 10)}`
    if (!(await users.findFirst({ where: { username } }))) return username
  }
  throw new Error(`Found no free username that starts with "${base}".`)
}
