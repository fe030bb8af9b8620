// renderToString on node:http: plain anchors, no router, no typed data, no security headers or log.
import { createServer } from 'node:http'
import { createElement as h } from 'react'
import { renderToString } from 'react-dom/server'
import { makeTasks } from '../fixtures/app/src/server/tasks.js'

const row = ({ id, description, createdAt }) =>
  h(
    'li',
    { key: id },
    h('a', { href: `/task/${id}` }, description),
    h('time', null, createdAt.getUTCFullYear()),
  )

createServer((req, res) => {
  const tasks = makeTasks(Number(req.url.split('/').at(-1)))
  const data = JSON.stringify(tasks).replaceAll('<', '\\u003c')
  const list = renderToString(h('ul', null, tasks.map(row)))
  const body = Buffer.from(`<!doctype html>${list}<script type="application/json">${data}</script>`)
  res.writeHead(200, { 'content-type': 'text/html', 'content-length': body.length }).end(body)
}).listen(process.env.PORT, process.env.HOST)
