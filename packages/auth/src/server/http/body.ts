import type { IncomingMessage } from 'node:http'
import { isRecord } from '@app/kit'
import { readJsonBody } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { Fields } from '../fields.js'

export const bodyLimit = 100 * 1024
const formLimit = 32 * 1024
const formTimeout = 10_000

export async function readFields(req: IncomingMessage): Promise<Fields> {
  // Logout has no body. A form cannot get through this way, as it always names a type.
  const {
    'content-type': type,
    'content-length': length,
    'transfer-encoding': chunked,
  } = req.headers
  if (type === undefined && !Number(length) && !chunked) return {}
  const body = (await readJsonBody(req, { bodyLimit })) ?? {}
  if (!isRecord(body)) throw new HttpError(400, 'The body must be a JSON object')
  return body
}

/** Reads what a browser's form sends, or takes what an earlier parser made of it. */
export async function readForm(req: IncomingMessage & { body?: unknown }): Promise<Fields> {
  if (!/^application\/x-www-form-urlencoded\b/i.test(req.headers['content-type'] ?? '')) {
    throw new HttpError(415, 'Send the body as application/x-www-form-urlencoded.')
  }
  // Browsers always give a form's length, and Node holds the body to it.
  const length = Number(req.headers['content-length'])
  if (Number.isNaN(length)) throw new HttpError(411)
  if (length > formLimit) throw new HttpError(413, `The form is larger than ${formLimit} bytes.`)
  if (req.readableEnded) return isRecord(req.body) ? req.body : {}

  const timer = setTimeout(() => req.destroy(), formTimeout).unref()
  try {
    return Object.fromEntries(new URLSearchParams(Buffer.concat(await req.toArray()).toString()))
  } catch {
    throw new HttpError(400, 'The request was aborted.')
  } finally {
    clearTimeout(timer)
  }
}
