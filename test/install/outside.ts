import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { freePort, listen } from 'test-support/http'
import { startProcess, type Env } from 'test-support/process'
import { root as repo } from 'test-support/repo'

/** Long enough for a cold npm cache on a busy machine. */
export const slow = 900_000

/** Packs the working tree, once for all test files. */
export function packedTarballs() {
  const script = join(repo, 'scripts', 'pack.js')
  const dir = execFileSync(process.execPath, [script, '--print'], { encoding: 'utf8' }).trim()
  return (name: string) => {
    const file = fs.readdirSync(dir).find((it) => it.startsWith(`app-${name}-`))
    return join(dir, file!)
  }
}

// `npm test` hands its children the checkout's settings and tools, which a user would not have.
const fromCheckout =
  /^(?:npm_(?!config_)|npm_config_(?:local_prefix|ignore_scripts|user_agent)$|INIT_CWD$|NODE_PATH$)/
const userPath = process.env.PATH!.split(delimiter).filter((dir) => !dir.includes('node_modules'))

export type Folder = ReturnType<Awaited<ReturnType<typeof createOutside>>['folder']>

/** A temporary folder from which nothing of the checkout can be resolved. */
export async function createOutside(
  base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'app-install-'))),
) {
  const started: ReturnType<typeof startProcess>[] = []

  // Stands in for all that an install must do without: `@app/*` by name, and Prisma's downloads.
  const refused: string[] = []
  const nowhere = await listen((req, res) => {
    refused.push(decodeURIComponent(req.url!))
    res.writeHead(404).end()
  })
  const baseEnv: Env = {
    ...Object.fromEntries(
      Object.keys(process.env).flatMap((name) => (fromCheckout.test(name) ? [[name]] : [])),
    ),
    npm_config_prefer_offline: 'true',
    npm_config_yes: 'false',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    pnpm_config_update_notifier: 'false',
    PRISMA_ENGINES_MIRROR: `${nowhere.url}/prisma`,
    CHECKPOINT_DISABLE: '1',
  }

  /** `tools` are folders to put first on the PATH. */
  function folder(name: string, tools: string[] = []) {
    const root = join(base, name)
    const path = (file: string) => join(root, file)
    const PATH = [...tools, dirname(process.execPath), ...userPath].join(delimiter)

    function start(command: string, env?: Env) {
      const running = startProcess('sh', ['-c', `exec env ${command}`], {
        cwd: root,
        env: { ...baseEnv, PATH, ...env },
      })
      started.push(running)
      return running
    }
    function write(files: Record<string, string>) {
      for (const [file, text] of Object.entries(files)) {
        fs.mkdirSync(dirname(path(file)), { recursive: true })
        fs.writeFileSync(path(file), text)
      }
    }

    return {
      root,
      path,
      write,
      start,
      read: (file: string) => fs.readFileSync(path(file), 'utf8'),
      has: (file: string) => fs.existsSync(path(file)),
      remove: (file = '.') => fs.rmSync(path(file), { recursive: true }),
      /** Gives the output of a command that must succeed. */
      async run(command: string, env?: Env) {
        const { code, output } = await start(command, env).exited
        if (code !== 0) throw new Error(`${command} failed:\n${output}`)
        return output
      },
      /** Gives the output of a command that must fail. */
      async fail(command: string) {
        const { code, output } = await start(command).exited
        if (code === 0) throw new Error(`${command} succeeded:\n${output}`)
        return output
      },
      /** Starts a server on a free port, which also replaces 3000 in the command. */
      async serve(command: string, env?: Env) {
        const PORT = String(await freePort())
        const url = `http://localhost:${PORT}`
        const server = start(command.replace('3000', PORT), { PORT, APP_URL: url, ...env })
        await server.waitFor(/Ready at|Waiting for a fix|"Listening"|^http:/m)
        return { ...server, url }
      },
      /** From now on, `fetchedByName` sees this project's look-ups of the scope. */
      watchScope: () => write({ '.npmrc': `@app:registry=${nowhere.url}/\n` }),
    }
  }

  async function stop() {
    await Promise.all(started.map((running) => running.stop()))
    await nowhere.close()
  }

  return {
    folder,
    stop,
    fetchedByName: () => refused.filter((url) => url.includes('@app')),
    async remove() {
      await stop()
      fs.rmSync(base, { recursive: true, force: true, maxRetries: 3 })
    },
  }
}
