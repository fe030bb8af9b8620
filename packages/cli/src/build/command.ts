import { defineCommand } from '../command/define.js'
import { findProject } from '../app/find-project.js'
import { dim, formatDuration, print } from '../terminal/output.js'
import { buildApp } from './build-app.js'
import { missingDependencies } from './dist-files.js'

export default defineCommand({
  description:
    'Checks the types, then writes dist/: a standalone copy of the app, with its migrations. It needs no database and no secrets.',
  options: { 'skip-typecheck': { type: 'boolean', description: 'Build without running tsc' } },
  async run({ options }) {
    process.env.NODE_ENV = 'production'
    const project = await findProject()
    process.chdir(project.root)
    const dist = await buildApp(project, { typecheck: !options['skip-typecheck'] })
    const install =
      missingDependencies(dist).length > 0 ? '`npm install --omit=dev` in dist/, then ' : ''
    print(`Built dist/ ${dim(`in ${formatDuration(performance.now())}`)}`)
    print(`Try it with \`app start\`, or run ${install}\`node dist/server.js\`.`)
  },
})
