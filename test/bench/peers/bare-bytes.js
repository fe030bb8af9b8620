// node:http sending the headers and the body that SOURCE gave once.
import { createServer } from 'node:http'

const answer = await fetch(process.env.SOURCE, { headers: { 'accept-encoding': 'identity' } })
const headers = [...answer.headers]
  .filter(([name]) => !/^(date|connection|keep-alive)$/.test(name))
  .flat()
const body = Buffer.from(await answer.arrayBuffer())

createServer((_req, res) => res.writeHead(200, headers).end(body)).listen(
  process.env.PORT,
  process.env.HOST,
)
