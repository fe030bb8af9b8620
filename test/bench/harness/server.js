import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { atEnd, createFolder, peersDir } from './scratch.js'

const host = '127.0.0.1'
const probe = ['--expose-gc', '--import', import.meta.resolve('./probe.js')]
const appSettings = /^(NODE_ENV|APP_URL|DATABASE_URL|BETTER_AUTH_.*)$/

/** Runs Node with its output going to a file, and resolves once it accepts connections. */
export async function startServer(args, { cwd, env }) {
  const port = await freePort()
  const logFile = join(createFolder(), 'output.log')
  const log = openSync(logFile, 'w')
  const inherited = Object.entries(process.env).filter(([name]) => !appSettings.test(name))
  const startedAt = performance.now()
  const child = spawn(process.execPath, [...probe, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), HOST: host, PORT: String(port), ...env },
    stdio: ['ignore', log, log, 'ipc'],
  })
  closeSync(log)
  const exited = once(child, 'exit')
  const stop = () => (child.kill(), exited)
  atEnd(stop)

  const output = () => readFileSync(logFile, 'utf8')
  while (!(await accepts(port))) {
    if (child.exitCode !== null || performance.now() - startedAt > 60_000) {
      throw new Error(`${args.join(' ')} did not start:\n${output()}`)
    }
    await sleep(5)
  }
  /** Asks one of probe.js's questions. */
  async function ask(question) {
    child.send(question)
    return (await once(child, 'message', { signal: AbortSignal.timeout(60_000) }))[0]
  }
  return { host, port, url: `http://${host}:${port}`, startedAt, ask, output, stop }
}

/** Starts one of the servers in peers/. */
export function startPeer(name, env) {
  return startServer([`${name}.js`], { cwd: peersDir, env: { NODE_ENV: 'production', ...env } })
}

export function stopAll(servers) {
  return Promise.all(servers.map((server) => server.stop()))
}

async function freePort() {
  const server = createServer().listen(0, host)
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

function accepts(port) {
  return new Promise((resolve) => {
    const socket = connect(port, host, () => (socket.destroy(), resolve(true)))
    socket.on('error', () => resolve(false))
  })
}
