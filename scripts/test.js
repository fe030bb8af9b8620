import { runTool } from './run.js'
import { setUp } from './set-up.js'

setUp()
runTool('vitest', ['run', ...process.argv.slice(2)])
