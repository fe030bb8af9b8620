import { createServer } from 'node:http'
import { os } from '@orpc/server'
import { RPCHandler } from '@orpc/server/node'
import { add, rows } from './handlers.js'

const handler = new RPCHandler({
  add: os.input(add.input).handler(({ input }) => add.run(input)),
  rows: os.input(rows.input).handler(({ input }) => rows.run(input)),
  tokens: os.input(rows.input).handler(async function* ({ input }) {
    for (let index = 0; index < input.count; index++) yield { index, text: 'token' }
  }),
})

createServer(async (req, res) => {
  const { matched } = await handler.handle(req, res, { context: {} })
  if (!matched) res.writeHead(404).end()
}).listen(process.env.PORT, process.env.HOST)
