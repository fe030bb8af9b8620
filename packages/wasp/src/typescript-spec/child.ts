// The process that runs a spec. Its one argument is the `Job`.
import { register } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { limits } from '../language/syntax.js'
import { send, tracer, type Job, type Made, type Message, type Place } from './protocol.js'

const job = JSON.parse(process.argv[2]!) as Job
const places = new WeakMap<object, Place>()
let deadline = Infinity

function finish(message: Message): never {
  send(message)
  process.exit(0)
}

function fail(error: unknown): never {
  const { message = String(error), stack = '' } = error instanceof Error ? error : {}
  finish({ type: 'threw', message, stack })
}

const trace = {
  made<Value>(place: Place, value: Value): Value {
    if (typeof value === 'object' && value && !places.has(value)) places.set(value, place)
    return value
  },
  reach(place: Place): void {
    // The clock starts with the spec's own code, so that a slow machine's start-up does not count.
    if (deadline === Infinity) {
      deadline = performance.now() + job.timeoutMs
      setTimeout(() => finish({ type: 'timed-out' }), job.timeoutMs).unref()
    }
    send({ type: 'reached', place })
  },
  tick(place: Place): void {
    if (performance.now() < deadline) return
    send({ type: 'reached', place })
    finish({ type: 'timed-out' })
  },
}

function describe(value: unknown, above: readonly unknown[]): Made {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null)
    return { type: 'primitive', value }
  if (typeof value === 'number' && Number.isFinite(value)) return { type: 'primitive', value }
  if (typeof value !== 'object') {
    const isNamed = value === undefined || typeof value === 'number'
    return { type: 'other', description: isNamed ? String(value) : `a ${typeof value}` }
  }
  if (above.includes(value) || above.length > limits.depth)
    return { type: 'other', description: 'a value that is nested without end' }
  if (value instanceof Promise) return { type: 'other', description: 'a promise' }

  const inner = (item: unknown) => describe(item, [...above, value])
  if ('toJSON' in value && typeof value.toJSON === 'function') return inner(value.toJSON())
  const place = places.has(value) && { place: places.get(value)! }
  if (Array.isArray(value)) return { type: 'array', items: Array.from(value, inner), ...place }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined)
  return { type: 'object', entries: entries.map(([key, item]) => [key, inner(item)]), ...place }
}

Object.assign(globalThis, { [tracer]: trace })
process.on('uncaughtException', fail)
// Nothing is left to run, and the spec still waits.
process.on('beforeExit', () => finish({ type: 'timed-out' }))
register('./module-hooks.js', import.meta.url, { data: job })

import(pathToFileURL(join(job.root, job.specFile)).href)
  .then(async (exported: { default?: unknown }) => {
    finish({ type: 'done', app: describe(await exported.default, []) })
  })
  .catch(fail)
