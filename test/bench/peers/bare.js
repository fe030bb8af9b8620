// node:http alone: no validation, security headers or log, and Dates arrive as strings.
import { add, rows } from './handlers.js'
import { serveJson } from './serve-json.js'

serveJson({ add: add.run, rows: rows.run })
