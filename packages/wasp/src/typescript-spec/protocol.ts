// What the process that runs a spec tells its parent, as lines of JSON on a pipe of their own.
import { writeSync } from 'node:fs'
import type { Aliases } from '../script/aliases.js'

export interface Job {
  root: string
  specFile: string
  aliases: Aliases
  timeoutMs: number
}

/** A part of a file, whose path is from the project's root. */
export interface Place {
  file: string
  start: number
  end: number
}

/** A value that the spec made. Objects remember the expression that made them. */
export type Made = { place?: Place } & (
  | { type: 'object'; entries: [key: string, value: Made][] }
  | { type: 'array'; items: Made[] }
  | { type: 'primitive'; value: string | number | boolean | null }
  | { type: 'other'; description: string }
)

export type Message =
  | { type: 'loaded'; file: string }
  /** A top-level statement began, or a loop was found running past the deadline. */
  | { type: 'reached'; place: Place }
  | { type: 'refused'; place: Place; message: string; suggestion: string }
  | { type: 'threw'; message: string; stack: string }
  | { type: 'timed-out' }
  | { type: 'done'; app: Made }

export const messagePipe = 3

export function send(message: Message): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`)
  for (let sent = 0; sent < bytes.length;) sent += writeSync(messagePipe, bytes, sent)
}

/** The global through which instrumented code reports. */
export const tracer = '__waspSpec'

export const specPackages = /^(@wasp\.sh\/spec|wasp-config)$/
