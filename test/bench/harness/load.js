import { deepStrictEqual } from 'node:assert'
import { encodeRequest, openConnection } from './connection.js'
import { percentile, range } from './report.js'

/**
 * Prepares to send `calls` (`{ name, args, cookie, expected }`) to a server, over and over. The
 * first answer to each is decoded and compared with `expected`. Later ones must be the same bytes.
 */
export function createLoad({ server, protocol, calls }, connections = 16) {
  const requests = calls.map(({ name, args, cookie, expected }) => ({
    text: encodeRequest(server, { ...protocol.encode(name, args), cookie }),
    expected,
    verified: undefined,
  }))
  let turn = 0

  function check(request, { head, body }) {
    if (!head.startsWith('HTTP/1.1 200 ')) throw new Error(`A call failed:\n${head}${body}`)
    if (request.verified?.equals(body)) return
    deepStrictEqual(protocol.decode(body.toString()), request.expected)
    request.verified = Buffer.from(body)
  }

  /** Keeps every connection busy for `ms`, or for `count` calls. */
  return async function run({ ms = Infinity, count = Infinity }) {
    const open = await Promise.all(range(connections).map(() => openConnection(server)))
    const latencies = []
    const lastTurn = turn + count
    const cpuBefore = await server.ask('cpu')
    const start = performance.now()

    async function keepCalling(connection) {
      for (let now = start; now - start < ms && turn < lastTurn;) {
        const request = requests[turn++ % requests.length]
        const sentAt = performance.now()
        const response = await connection.send(request.text)
        latencies.push((now = performance.now()) - sentAt)
        check(request, response)
      }
    }
    try {
      await Promise.all(open.map(keepCalling))
      const seconds = (performance.now() - start) / 1000
      const cpu = ((await server.ask('cpu')) - cpuBefore) / latencies.length
      return { cpu, rate: latencies.length / seconds, p99: percentile(latencies, 0.99) }
    } finally {
      for (const connection of open) connection.close()
    }
  }
}
