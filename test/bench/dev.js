// `app dev` beside plain Vite on the same client: warm start, server edits, and memory over reloads.
// Build the packages, then: node test/bench/dev.js
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

const repo = join(import.meta.dirname, '../..')
const cli = join(repo, 'packages/cli/bin/app.js')
mkdirSync(join(repo, '.tmp'), { recursive: true })
const dir = mkdtempSync(join(repo, '.tmp/dev-bench-'))
const [app, plain] = [join(dir, 'app'), join(dir, 'plain')]
const port = await freePort()
const url = `http://127.0.0.1:${port}`
const percentile = (values, share) =>
  Math.round(values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)])

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs `work` once the server has sent a page and one of its modules. */
async function withServer(cwd, args, work) {
  const began = performance.now()
  const env = { ...process.env, PORT: String(port), DATABASE_URL: '' }
  const child = spawn(process.execPath, args, { cwd, env, stdio: 'ignore' })
  const exited = once(child, 'exit')
  try {
    for (const [path, expected] of [
      ['/', 'id="root"'],
      ['/src/routes.ts', 'defineRoutes'],
    ]) {
      const read = () =>
        fetch(url + path).then(
          (answer) => answer.text(),
          () => '',
        )
      while (!(await read()).includes(expected)) {
        if (performance.now() - began > 60_000) throw new Error(`No answer at ${path} in ${cwd}`)
        await sleep(10)
      }
    }
    return await work(performance.now() - began)
  } finally {
    child.kill()
    await exited
  }
}

async function call(name) {
  const headers = { 'content-type': 'application/json' }
  const init = { method: 'POST', headers, body: '{"json":null}' }
  return (await (await fetch(`${url}/operations/${name}`, init)).json()).json
}

function prepare() {
  cpSync(join(repo, 'test/e2e/fixtures/notes'), app, { recursive: true })
  execFileSync(process.execPath, [cli, 'db', 'migrate-dev', '--name', 'init'], { cwd: app })
  execFileSync(process.execPath, [cli, 'generate'], { cwd: app })
  cpSync(app, plain, { recursive: true })
  const html = '<div id="root"></div><script type="module" src="/src/routes.ts"></script>'
  writeFileSync(join(plain, 'index.html'), html)
  const config = "import react from '@vitejs/plugin-react'\nexport default { plugins: [react()] }"
  writeFileSync(join(plain, 'vite.config.js'), config)
}

async function measureStart() {
  const vite = [join(repo, 'node_modules/vite/bin/vite.js'), '--host=127.0.0.1', `--port=${port}`]
  const round = async (work) => [
    await withServer(app, [cli, 'dev'], work),
    await withServer(plain, vite, work),
  ]
  // Gives both time to fill their dependency caches.
  await round(() => sleep(3000))
  const rounds = []
  while (rounds.length < 7) rounds.push(await round((time) => time))
  const [ours, theirs] = [0, 1].map((side) =>
    percentile(
      rounds.map((times) => times[side]),
      0.5,
    ),
  )
  console.log(`Warm start: ${ours} ms, plain Vite ${theirs} ms, ${(ours / theirs).toFixed(2)}x`)
}

async function measureEdits() {
  const file = join(app, 'src/server/notes.ts')
  const source = `${readFileSync(file, 'utf8')}
    export const getHeap = query({ handler: () => (gc(), process.memoryUsage().heapUsed) })`
  const times = []
  const heap = []
  for (let edit = 1; edit <= 200; edit++) {
    const began = performance.now()
    writeFileSync(file, source.replace("'hello'", `'${edit}'`))
    if ((await call('get-greeting')) !== `${edit}!`) throw new Error(`Edit ${edit} was missed`)
    times.push(performance.now() - began)
    await call('get-notes')
    if (edit % 50 === 0) heap.push(((await call('get-heap')) / 1e6).toFixed(1))
  }
  console.log(
    `Edit to answer: median ${percentile(times, 0.5)} ms, p99 ${percentile(times, 0.99)} ms`,
  )
  console.log(`Heap after 50, 100, 150 and 200 reloads: ${heap.join(', ')} MB`)
}

try {
  prepare()
  await measureStart()
  await withServer(app, ['--expose-gc', cli, 'dev'], measureEdits)
} finally {
  rmSync(dir, { recursive: true, force: true })
}
