// One stored file is a line of JSON with its key and type, then its bytes. Being one file, both
// change with one rename. Users' files are in this format, so every later version must read it.
import { createHash } from 'node:crypto'
import { open, writeFile, type FileHandle } from 'node:fs/promises'
import type { ByteRange, FileInfo } from '../types.js'

export const EXTENSION = '.file'
/** More than the longest key and type take, escaped. */
const MAX_HEADER_BYTES = 4096
const CHUNK_BYTES = 256 * 1024

/**
 * The name on disk for one part of a key. No key can name a path of its own choice, and keys that
 * differ in case or in Unicode form stay apart on file systems that would merge them.
 */
export function nameOnDisk(part: string): string {
  const hash = createHash('sha256').update(part).digest('hex').slice(0, 32)
  return `${part.replace(/[^\w-]/g, '_').slice(0, 40)}-${hash}`
}

export async function writeStored(
  path: string,
  header: { key: string; type: string },
  body: AsyncIterable<Uint8Array>,
): Promise<void> {
  const handle = await open(path, 'wx', 0o600)
  try {
    await handle.write(`${JSON.stringify({ v: 1, ...header })}\n`)
    await writeFile(handle, body)
    await handle.sync()
  } finally {
    await handle.close()
  }
}

export interface OpenFile {
  info: FileInfo
  /** The stream closes the file when it ends. */
  read(range?: ByteRange): ReadableStream<Uint8Array>
  close(): Promise<void>
}

export async function openStored(path: string): Promise<OpenFile | null> {
  const handle = await open(path).catch(ifMissing(null))
  if (!handle) return null
  try {
    const { size, mtime } = await handle.stat()
    const { buffer } = await handle.read(Buffer.alloc(MAX_HEADER_BYTES), 0, MAX_HEADER_BYTES, 0)
    const offset = buffer.indexOf('\n') + 1
    const header = buffer.toString('utf8', 0, offset)
    if (!header.startsWith('{"v":1,')) {
      throw new Error(`${path} was not written by this version of @app/storage.`)
    }
    const { key, type } = JSON.parse(header) as FileInfo
    return {
      info: { key, size: size - offset, type, modifiedAt: mtime },
      read: ({ start, end = size } = { start: 0 }) =>
        streamOf(handle, offset + start, Math.min(offset + end + 1, size)),
      close: () => handle.close(),
    }
  } catch (error) {
    await handle.close()
    throw error
  }
}

function streamOf(handle: FileHandle, start: number, end: number): ReadableStream<Uint8Array> {
  let position = start
  return new ReadableStream({
    async pull(controller) {
      try {
        const bytes = new Uint8Array(Math.max(0, Math.min(CHUNK_BYTES, end - position)))
        const { bytesRead } = await handle.read(bytes, 0, bytes.length, position)
        if (bytesRead < bytes.length)
          throw new Error('A stored file was cut short while it was read.')
        position += bytesRead
        if (bytesRead > 0) controller.enqueue(bytes)
        if (position < end) return
        await handle.close()
        controller.close()
      } catch (error) {
        await handle.close()
        throw error
      }
    },
    cancel: () => handle.close(),
  })
}

/** For `catch`: gives `fallback` if the file or folder is not there. */
export function ifMissing<T>(fallback: T): (error: NodeJS.ErrnoException) => T {
  return (error) => {
    if (error.code === 'ENOENT') return fallback
    throw error
  }
}
