import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { root as repo } from 'test-support/repo'
import type { Folder } from '../install/outside.js'

/** Does what the code blocks of docs/tutorial.md say, a section at a time. */
export function followTutorial(folderAt: (path: string) => Folder) {
  const sections = readFileSync(join(repo, 'docs', 'tutorial.md'), 'utf8')
    .split(/^## /m)
    .map((text) => ({ text, blocks: [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)] }))
    .filter(({ blocks }) => blocks.length > 0)
  let cwd = 'checkout'
  let server: Awaited<ReturnType<Folder['serve']>>

  async function type(command: string) {
    if (command.startsWith('cd ')) cwd = posix.join(cwd, command.slice(3))
    else if (/npm run dev$|node server\.js$/.test(command)) {
      await server?.stop()
      server = await folderAt(cwd).serve(command)
    } else await folderAt(cwd).run(command)
  }

  function save(block: string) {
    const heading = /^\/\/ (Append to )?([\w./-]+)\n/.exec(block)
    if (!heading) throw new Error(`This block does not name its file:\n${block}`)
    const [line, isAppended, file] = heading
    const before = isAppended ? folderAt(cwd).read(file!) : ''
    folderAt(cwd).write({ [file!]: before + block.slice(line.length) })
  }

  return {
    sectionsLeft: () => sections.length,
    /** Follows the next section, which must have this title. Gives the running server's URL. */
    async follow(title: string) {
      const { text, blocks } = sections.shift()!
      if (!text.startsWith(title)) throw new Error(`The next section is not "${title}".`)
      for (const [, language, block] of blocks) {
        if (language !== 'sh') save(block!)
        else for (const command of block!.trim().split('\n')) await type(command)
      }
      return server.url
    },
  }
}
