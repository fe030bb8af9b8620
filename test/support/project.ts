import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { keepClient, reuseClient } from './client-cache.js'
import { freePort } from './http.js'
import { startProcess, type Env } from './process.js'
import { root as repo } from './repo.js'

export const cliPath = join(repo, 'packages', 'cli', 'bin', 'app.js')

const notCopied = /^(?:node_modules|dist|\.app|\.data|\.turbo|\.env\.(?:server|client))$/

export type TestProject = ReturnType<typeof createProject>
export type TestServer = Awaited<ReturnType<TestProject['dev']>>

/**
 * Makes a project under .tmp/, where it finds the repository's built packages. `remove` also stops
 * the processes that it started.
 *
 * @example
 * const project = createProject({ from: 'apps/todo', files: { '.env.server': 'KEY=1' } })
 * afterAll(project.remove)
 * const { url } = await project.dev()
 */
export function createProject(
  options: { from?: string; files?: Record<string, string>; name?: string } = {},
) {
  mkdirSync(join(repo, '.tmp'), { recursive: true })
  const parent = mkdtempSync(join(repo, '.tmp', 'project-'))
  const root = join(parent, options.name ?? 'app')
  const started: ReturnType<typeof startProcess>[] = []

  function write(files: Record<string, string | Uint8Array>) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true })
      writeFileSync(join(root, path), content)
    }
  }
  const read = (path: string) => readFileSync(join(root, path), 'utf8')
  function node(args: string[], env?: Env, cwd = root) {
    const running = startProcess(process.execPath, args, { cwd, env })
    started.push(running)
    return running
  }
  async function run(args: string[], env?: Env) {
    reuseClient(root)
    const result = await node([cliPath, ...args], env).exited
    keepClient(root)
    return result
  }
  async function mustRun(args: string[], env?: Env) {
    const result = await run(args, env)
    if (result.code !== 0) throw new Error(`app ${args.join(' ')} failed:\n${result.output}`)
    return result
  }
  async function serve(args: string[], ready: RegExp, env?: Env, cwd?: string) {
    const port = Number(env?.PORT ?? (await freePort()))
    if (args[0] === cliPath) reuseClient(root)
    const server = node(args, { ...env, PORT: String(port) }, cwd)
    await server.waitFor(ready)
    keepClient(root)
    return { ...server, port, url: `http://127.0.0.1:${port}` }
  }

  mkdirSync(root)
  if (options.from) {
    const filter = (path: string) => !notCopied.test(basename(path))
    cpSync(join(repo, options.from), root, { recursive: true, filter })
  }
  write(options.files ?? {})

  return {
    root,
    write,
    read,
    /** Replaces text that must be there. */
    edit(path: string, from: string, to: string) {
      const text = read(path)
      if (!text.includes(from)) throw new Error(`${path} does not contain ${from}`)
      write({ [path]: text.replace(from, () => to) })
    },
    /** Runs `app` to its end, whatever its exit code. */
    run,
    /** Writes and applies a migration for the schema as it is. */
    migrate: (name = 'init', env?: Env) => mustRun(['db', 'migrate-dev', '--name', name], env),
    /** Starts `app` on a free port, and waits until it prints `ready`. */
    serve: (args: string[], ready: RegExp, env?: Env) => serve([cliPath, ...args], ready, env),
    /** Resolves once the app has loaded, or has failed to. */
    dev: (env?: Env) => serve([cliPath, 'dev'], /Ready at|Waiting for a fix/, env),
    build: (flags: string[] = [], env?: Env) => mustRun(['build', ...flags], env),
    /** Runs `node server.js` of a build, by default this project's. */
    start: (env?: Env, { dist = join(root, 'dist'), args = [] as string[] } = {}) =>
      serve([join(dist, 'server.js'), ...args], /"Listening"/, env, dirname(dist)),
    async remove() {
      await Promise.all(started.map((running) => running.stop()))
      rmSync(parent, { recursive: true, force: true })
    },
  }
}

/** Calls an operation by its URL name. `json` is the superjson body's, or the error body. */
export async function callOperation(url: string, name: string, args: unknown = null) {
  const response = await fetch(`${url}/operations/${name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ json: args }),
  })
  const body: any = await response.json()
  return { status: response.status, json: response.ok ? body.json : body }
}
