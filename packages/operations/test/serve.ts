/* oxlint-disable typescript/no-explicit-any -- tests read answers of every shape */
import { once } from 'node:events'
import { connect } from 'node:net'
import superjson from 'superjson'
import { listen } from 'test-support/http'
import { onTestFinished, vi } from 'vitest'
import { operationUrl } from '../src/operation-url.js'
import { createOperationsHandler, type OperationsHandlerOptions } from '../src/server/index.js'

/** Serves operations until the test ends. The header `x-user` holds the caller's id. */
export async function serve(
  operations: object,
  options: Partial<OperationsHandlerOptions> = {},
  mount = (handler: any) => handler,
) {
  const log = { error: vi.fn() }
  const authenticate = ({ headers }: any) =>
    headers['x-user'] ? { user: { id: Number(headers['x-user']) } } : null
  const handler = createOperationsHandler({ operations, log, authenticate, ...options })
  const { url, port, close } = await listen(mount(handler))
  onTestFinished(close)

  async function post(name: string, body: any, headers: Record<string, string> = {}) {
    const response = await fetch(url + operationUrl(name), {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    })
    const parsed: any = await response.json()
    return { status: response.status, headers: Object.fromEntries(response.headers), body: parsed }
  }

  /** Calls as a Wasp client does, with the real superjson. */
  async function call(name: string, args?: unknown, user?: number) {
    const answer = await post(name, superjson.stringify(args), user ? { 'x-user': `${user}` } : {})
    const value: any = answer.status === 200 ? superjson.deserialize(answer.body) : undefined
    return { ...answer, value }
  }

  /** Sends a request's head, and leaves its body to the test. */
  async function begin(name: string, lengthHeader: string) {
    const socket = connect(port, '127.0.0.1').on('error', () => {})
    await once(socket, 'connect')
    let received = ''
    socket.on('data', (chunk) => (received += chunk.toString()))
    socket.write(
      `POST ${operationUrl(name)} HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\n${lengthHeader}\r\n\r\n`,
    )
    return { socket, received: () => received }
  }

  return { url, log, post, call, begin }
}
