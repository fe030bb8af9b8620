import { runTool } from './run.js'

runTool('turbo', process.argv.slice(2))
