import { withApp } from './with-app.js'
import { defineCommand } from '../command/define.js'
import { findProject } from './find-project.js'
import { print } from '../terminal/output.js'

export default defineCommand({
  description:
    'Writes the entry, its types and the Prisma client to .app/. `app dev` and `app build` do this too.',
  async run() {
    await withApp(await findProject(), () => print('.app/ is up to date.'))
  },
})
