import { buffer } from 'node:stream/consumers'
import type { FileInfo, StorageProvider } from '../types.js'

/**
 * Keeps files in memory, for tests. `startTestApp` uses one by itself.
 *
 * @example
 * const storage = createStorage({ provider: memory() })
 */
export function memory(): StorageProvider {
  const files = new Map<string, { info: FileInfo; bytes: Blob }>()
  return {
    name: 'memory',
    async put(key, body, type) {
      const bytes = new Blob([new Uint8Array(await buffer(body))])
      files.set(key, { info: { key, size: bytes.size, type, modifiedAt: new Date() }, bytes })
    },
    async get(key, { start, end = Infinity } = { start: 0 }) {
      const file = files.get(key)
      if (!file) return null
      const { info, bytes } = file
      return {
        ...info,
        body: bytes.slice(Math.min(start, bytes.size), Math.min(end + 1, bytes.size)).stream(),
      }
    },
    info: async (key) => structuredClone(files.get(key)?.info ?? null),
    delete: async (key) => void files.delete(key),
    async *list(prefix) {
      for (const {
        info: { key, size, modifiedAt },
      } of files.values()) {
        if (key.startsWith(prefix)) yield { key, size, modifiedAt }
      }
    },
  }
}
