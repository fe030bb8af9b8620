import { spawnSync } from 'node:child_process'
import { readFileSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { decodeSource } from '../language/decode.js'
import { diagnose, WaspError } from '../language/diagnostic.js'
import type { Source, Span } from '../language/source.js'
import type { Aliases } from '../script/aliases.js'
import { messagePipe, type Job, type Made, type Message, type Place } from './protocol.js'

export interface Evaluated {
  /** The spec's default export. */
  app: Made
  /** The files that ran, by their paths from the project's root. */
  sources: ReadonlyMap<string, Source>
}

const child = fileURLToPath(new URL('../../dist/typescript-spec/child.js', import.meta.url))

/** For a spec that blocks outside a loop, where its own process cannot notice the deadline. */
const graceMs = 15_000

/**
 * Runs a TypeScript spec in a process of its own, so that it can neither hang nor change this one.
 *
 * @throws {WaspError} at the line where the spec threw, or where it was when its time ran out.
 */
export function evaluateSpec(
  project: { root: string; aliases: Aliases },
  specFile: string,
  timeoutMs = 15_000,
): Evaluated {
  // Node names modules by their real paths.
  const root = realpathSync(project.root)
  const job: Job = { root, specFile, aliases: project.aliases, timeoutMs }
  const flags = ['--enable-source-maps', '--max-old-space-size=1024']
  const result = spawnSync(process.execPath, [...flags, child, JSON.stringify(job)], {
    cwd: root,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: 64 * 1024 * 1024,
    timeout: timeoutMs + graceMs,
    killSignal: 'SIGKILL',
  })
  const lines = (result.output?.[messagePipe] ?? '').split('\n').slice(0, -1)
  const messages = lines.map((line) => JSON.parse(line) as Message)
  const files = [specFile, ...messages.flatMap((it) => (it.type === 'loaded' ? it.file : []))]
  const sources = new Map(
    files.map((file) => [file, decodeSource(file, readFileSync(join(root, file)))]),
  )
  const last = messages.at(-1)
  if (last?.type === 'done') return { app: last.app, sources }

  const reached = messages.findLast((it) => it.type === 'reached')?.place
  function fail(place: Place | undefined, message: string, suggestion: string): never {
    const { file = specFile, start = 0, end = 0 } = place ?? {}
    throw new WaspError([diagnose(sources.get(file)!, { start, end }, message, suggestion)])
  }

  const refusal = messages.find((it) => it.type === 'refused')
  if (refusal) fail(refusal.place, refusal.message, refusal.suggestion)
  if (last?.type === 'threw') {
    const place = firstFrame(last.stack, root, sources) ?? reached
    fail(place, `The spec threw: ${last.message}`, adviceOn(last.message))
  }
  if (
    last?.type === 'timed-out' ||
    (result.error && 'code' in result.error && result.error.code === 'ETIMEDOUT')
  ) {
    const fix = `A spec has ${timeoutMs / 1000} s. Look for a loop with no end, or a promise that never settles.`
    fail(reached, 'The spec never gets past this statement.', fix)
  }
  const why = result.error?.message ?? /^.*\b(error|Error|ERROR)\b.*$/m.exec(result.stderr)?.[0]
  fail(
    reached,
    `The spec's process ended here, with ${result.signal ?? `code ${result.status}`}. ${why ?? ''}`.trim(),
    'A spec must run to its end, in at most 1 GB of memory.',
  )
}

function adviceOn(message: string): string {
  const isNewerNode = /'(node:\w+|fs|path|util)' does not provide an export/.test(message)
  return isNewerNode
    ? `This is Node ${process.versions.node}, and Wasp ran the spec on a later one. Run this command on Node 24.`
    : 'A spec is run as code, so whatever it needs must be there: its variables, files and packages.'
}

/** The topmost line of a stack that is in one of the spec's files. */
function firstFrame(stack: string, root: string, sources: Evaluated['sources']): Place | undefined {
  for (const frame of stack.split('\n')) {
    for (const [file, { text }] of sources) {
      const names = [join(root, file), pathToFileURL(join(root, file)).href]
      const [, rest] = names.map((name) => frame.split(`${name}:`)).find((it) => it[1]) ?? []
      const line = parseInt(rest ?? '')
      if (line > 0) return { file, ...spanOfLine(text, line) }
    }
  }
  return undefined
}

function spanOfLine(text: string, line: number): Span {
  const before = text.split('\n', line)
  const own = before.pop()!
  const lineStart = before.reduce((length, it) => length + it.length + 1, 0)
  return { start: lineStart + own.length - own.trimStart().length, end: lineStart + own.length }
}
