import { join } from 'node:path'
import { madeOnce } from 'test-support/made-once'
import { createOutside } from '../install/outside.js'

/** A folder for the PATH that holds pnpm. */
export async function installPnpm() {
  const dir = await madeOnce('pnpm', async (prefix) => {
    const outside = await createOutside(prefix)
    const tools = outside.folder('.')
    tools.write({ 'package.json': '{ "allowScripts": { "pnpm": true } }' })
    await tools.run('npm install --ignore-scripts=false pnpm@12').finally(outside.stop)
  })
  return join(dir, 'node_modules', '.bin')
}
