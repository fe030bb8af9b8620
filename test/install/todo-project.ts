import * as fs from 'node:fs'
import { join } from 'node:path'
import { madeOnce } from 'test-support/made-once'
import { cliPath } from 'test-support/project'
import { createOutside, type Folder } from './outside.js'

/**
 * Fills `project` with what `app new --template todo` makes and installs with npm. The install
 * happens once in a run, and the copies link to its files: replace a package, never edit one.
 */
export async function copyTodoProject(project: Folder) {
  const original = await madeOnce('todo', async (dir) => {
    const outside = await createOutside(dir)
    const command = 'node "$CLI" new . --template todo --package-manager npm'
    await outside.folder('.').run(command, { CLI: cliPath }).finally(outside.stop)
  })
  copyLinked(original, project.root)
  project.watchScope()
}

function copyLinked(from: string, to: string, isPackage = false) {
  fs.mkdirSync(to, { recursive: true })
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)]
    if (entry.isDirectory()) copyLinked(source, target, isPackage || from.endsWith('node_modules'))
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target)
    else if (isPackage) fs.linkSync(source, target)
    else fs.copyFileSync(source, target)
  }
}
