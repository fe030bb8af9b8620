// Runs one tier of the tests: the first, or with --release the one in test/release/.
import { runTool } from './run.js'
import { setUp } from './set-up.js'

const args = process.argv.slice(2)
process.env.TEST_TIER = args.includes('--release') ? 'release' : 'main'

setUp()
runTool('vitest', ['run', ...args.filter((arg) => arg !== '--release')])
