import type { Socket } from 'node:net'
import type { Account } from './account.js'

export interface SupervisorConfig {
  postgres: string
  pgCtl: string
  args: string[]
  account: Account | undefined
  env: NodeJS.ProcessEnv
  /** A folder to give the server as descriptor 3. */
  open: string | undefined
  /** What a process sends to take a lease. */
  token: string
  /** Deleted once the server has stopped. */
  leftovers: string[]
}

/**
 * The whole of the small process that owns the server. Each process that uses the server holds a
 * socket to it, which the system closes however that process dies. When none is left, it stops.
 *
 * It is run as `node -e` from its own source text, so it may refer to nothing outside itself.
 */
export function supervise(): void {
  const { spawn, spawnSync } = process.getBuiltinModule('node:child_process')
  const { openSync, rmSync } = process.getBuiltinModule('node:fs')
  const { createServer } = process.getBuiltinModule('node:net')

  process.once('message', (config: SupervisorConfig) => {
    const server = spawn(config.postgres, config.args, {
      ...config.account,
      env: config.env,
      stdio: ['ignore', 2, 2, ...(config.open ? [openSync(config.open, 'r')] : [])],
      windowsHide: true,
    })
    // Stops the server if this process is killed as well, as `killall -9 node` would do. On Windows
    // a child dies with its parent anyway.
    const watcher =
      process.platform === 'win32'
        ? undefined
        : spawn(
            '/bin/sh',
            ['-c', 'read _; kill -INT "$0"; rm -rf "$@"', String(server.pid), ...config.leftovers],
            {
              stdio: ['pipe', 'ignore', 'ignore'],
            },
          ).on('error', () => {})
    const leases = new Set<Socket>()
    let isStopping = false

    function stop(): void {
      if (isStopping) return
      isStopping = true
      const signal = (name: 'INT' | 'QUIT'): unknown =>
        process.platform === 'win32'
          ? spawnSync(config.pgCtl, ['kill', name, String(server.pid)], { windowsHide: true })
          : server.kill(`SIG${name}`)
      signal('INT')
      setTimeout(() => signal('QUIT'), 10_000)
    }

    // The parent's channel counts as a lease until the parent has taken a real one.
    function stopIfUnused(): void {
      if (leases.size === 0 && !process.connected) stop()
    }

    function accept(socket: Socket): void {
      function release(): void {
        leases.delete(socket)
        stopIfUnused()
        // The last to leave is kept waiting, and learns from our exit that the server is down.
        if (!isStopping) socket.destroy()
      }
      socket.on('error', release).on('end', release)
      socket.once('data', (data) => {
        if (String(data) !== config.token) socket.destroy()
        else if (!isStopping) {
          leases.add(socket)
          socket.write(config.token)
        }
      })
    }

    function exit(error?: unknown): void {
      if (error instanceof Error) console.error(error.message)
      watcher?.kill('SIGKILL')
      for (const path of config.leftovers) rmSync(path, { recursive: true, force: true })
      process.exit()
    }

    server.on('error', exit).on('exit', exit)
    for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, stop)
    process.on('disconnect', stopIfUnused)
    stopIfUnused()
    const control = createServer({ allowHalfOpen: true }, accept).listen(0, '127.0.0.1', () => {
      process.send?.({ control: control.address() }, () => {})
    })
  })
}
