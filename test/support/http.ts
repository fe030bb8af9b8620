import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'

let offset = randomInt(1000)

/** Serves a handler on a free loopback port. */
export async function listen(handler?: RequestListener, wanted = 0) {
  const server = createServer(handler)
  await once(server.listen(wanted, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  return {
    server,
    port,
    url: `http://127.0.0.1:${port}`,
    close: async () => {
      server.closeAllConnections()
      await new Promise((resolve) => server.close(resolve))
    },
  }
}

/**
 * A port that stays free. The system hands out ports from 32768 up, to anyone at any time, so each
 * worker has a block of its own below that.
 */
export async function freePort() {
  const block = 20_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 12) * 1000
  for (let attempt = 1; ; attempt++) {
    try {
      const { port, close } = await listen(undefined, block + (offset++ % 1000))
      await close()
      return port
    } catch (error) {
      if (attempt === 100) throw error
    }
  }
}
