import { createServer } from 'node:http'

/** The least that node:http needs to answer `POST /<name>` with plain JSON. */
export function serveJson(handlers, otherwise) {
  createServer((req, res) => {
    const handler = handlers[req.url.slice(1)]
    if (!handler) return otherwise(req, res)
    const send = (result) => {
      const text = JSON.stringify(result)
      const length = Buffer.byteLength(text)
      res.writeHead(200, { 'content-type': 'application/json', 'content-length': length }).end(text)
    }
    let body = ''
    req.on('data', (chunk) => (body += chunk))
    req.on('end', () => {
      const result = handler(JSON.parse(body), req)
      if (result.then) result.then(send)
      else send(result)
    })
  }).listen(process.env.PORT, process.env.HOST)
}
