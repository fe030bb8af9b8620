import { AppError } from '@app/kit'
import { findProject } from '../app/find-project.js'
import { withApp } from '../app/with-app.js'
import { defineCommand } from '../command/define.js'
import { print } from '../terminal/output.js'
import { withOutputOnStderr } from './command.js'

export default defineCommand({
  description: 'Prints the OpenAPI 3.1 document of the operations that have `http`.',
  options: {},
  async run() {
    const project = await findProject()
    const document = await withOutputOnStderr(() =>
      withApp(project, ({ app }) => {
        if (app.info.operations.some(({ http }) => http)) return app.openApi()
        throw new AppError(
          "No operation is published. Give one a route, such as `http: { method: 'GET', path: '/api/tasks' }`.",
        )
      }),
    )
    print(JSON.stringify(document, null, 2))
  },
})
