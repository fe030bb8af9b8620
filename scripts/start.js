import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { root, run } from './run.js'
import { setUp } from './set-up.js'

setUp()

const cli = join(root, 'packages', 'cli', 'bin', 'app.js')
const todo = join(root, 'apps', 'todo')
run('node', [cli, 'db', 'migrate-deploy'], todo)

// The server runs in this process, so that whatever stops `npm start` stops the server too.
process.chdir(todo)
process.argv = [process.argv[0], cli, 'dev']
await import(pathToFileURL(cli).href)
