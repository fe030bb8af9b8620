import { execFileSync } from 'node:child_process'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { root as repo } from 'test-support/repo'
import type { Folder } from '../install/outside.js'

/** Commits a copy of the working tree, so that changes not yet committed are tested too. */
export async function commitWorkingTree(copy: Folder) {
  const files = execFileSync('git', ['ls-files', '-z', '-co', '--exclude-standard'], { cwd: repo })
  for (const file of String(files).split('\0')) {
    if (file && existsSync(join(repo, file))) cpSync(join(repo, file), copy.path(file))
  }
  const settings = '-c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false'
  await copy.run('git init --quiet')
  await copy.run('git add --all')
  await copy.run(`git ${settings} commit --quiet --message Copy`)
  return `git+${pathToFileURL(copy.root).href}`
}
