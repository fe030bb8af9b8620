import { run } from './run.js'
import { setUp } from './set-up.js'

setUp()
run('node', ['test/bench/run.js', ...process.argv.slice(2)])
