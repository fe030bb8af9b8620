import { once } from 'node:events'
import type { Server } from 'node:http'
import { createServer, type AddressInfo, type Server as NetServer } from 'node:net'
import { AppError } from '../terminal/errors.js'

/** Listens on `HOST` and `PORT`, by default on loopback alone. Returns the port. */
export async function listen(server: Server): Promise<number> {
  const text = process.env.PORT?.trim() || '3000'
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535) {
    throw new AppError('PORT must be a number from 0 to 65535.')
  }
  const host = process.env.HOST?.trim()
  try {
    await bind(server, Number(text), host || '127.0.0.1')
    const { port } = server.address() as AddressInfo
    if (!host) await alsoListenOnIpv6(server, port)
    return port
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new AppError(
      code === 'EADDRINUSE'
        ? `Port ${text} is already in use. Stop the program that has it (another \`app dev\`?), or set PORT to a free one.`
        : `Cannot listen on port ${text} of ${host || 'localhost'} (${code}). Check PORT and HOST.`,
    )
  }
}

/** Browsers try `::1` first for `localhost`, and would reach any other program that listens there. */
async function alsoListenOnIpv6(server: Server, port: number): Promise<void> {
  const twin = createServer({ allowHalfOpen: true, noDelay: true }, (socket) =>
    server.emit('connection', socket),
  )
  server.once('close', () => twin.close())
  await bind(twin, port, '::1').catch((error: NodeJS.ErrnoException) => {
    // Any other error means that the machine has no IPv6.
    if (error.code === 'EADDRINUSE') throw error
  })
}

async function bind(server: NetServer, port: number, host: string): Promise<void> {
  await once(server.listen(port, host), 'listening')
}
