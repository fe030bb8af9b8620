import { initTRPC } from '@trpc/server'
import { createHTTPServer } from '@trpc/server/adapters/standalone'
import superjson from 'superjson'
import { add, rows } from './handlers.js'

const t = initTRPC.create({ transformer: superjson })
const router = t.router({
  add: t.procedure.input(add.input).query(({ input }) => add.run(input)),
  rows: t.procedure.input(rows.input).query(({ input }) => rows.run(input)),
})

createHTTPServer({ router }).listen(process.env.PORT, process.env.HOST)
