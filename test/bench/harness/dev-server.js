import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { callOperation } from './app.js'
import { cli } from './project.js'
import { startServer } from './server.js'

let edits = 0

export function startDev({ root }) {
  return startServer([cli, 'dev'], { cwd: root })
}

/** Changes what an operation returns. Gives the milliseconds until a call has the new answer. */
export async function timeEdit({ root }, server) {
  const file = join(root, 'src/server/operations.ts')
  const greeting = `hello ${++edits}`
  const text = readFileSync(file, 'utf8').replace(/'hello.*?'/, `'${greeting}'`)
  const start = performance.now()
  writeFileSync(file, text)
  const answer = await callOperation(server, 'getGreeting')
  if (answer !== greeting) throw new Error(`The edit to "${greeting}" was missed.`)
  return performance.now() - start
}
