import { readdirSync } from 'node:fs'
import { extname, join, relative, sep } from 'node:path'
import type { Handler } from '@app/kit/server'
import type { Request, Response } from 'express'
import { decodePath, pathOf } from '../http/paths.js'
import type { Pages } from '../pages/contract.js'

const suffixes = { br: '.br', gzip: '.gz' } as const
const encodings = ['br', 'gzip'] as const

/** Serves the files that `dir` holds at start-up, compressed where the build made such a copy. */
export function createStaticAssets(
  dir: string,
  baseDir: string,
  hashedFiles: readonly string[],
): Pick<Pages, 'assets' | 'hasFile'> {
  const files = new Set(listFiles(dir))
  const hashed = new Set(hashedFiles)
  const assets: Handler = (request, response, next) => {
    const [req, res] = [request as Request, response as Response]
    const file = decodePath(pathOf(req.url).slice(baseDir.length + 1))
    if (!files.has(file)) return next()

    const available = encodings.filter((name) => files.has(file + suffixes[name]))
    const encoding = available.find((name) => req.acceptsEncodings(name))
    if (available.length > 0) res.vary('accept-encoding')
    res.type(extname(file) || 'bin')
    res.sendFile(file + (encoding ? suffixes[encoding] : ''), {
      root: dir,
      dotfiles: 'allow',
      headers: {
        'cache-control': hashed.has(file) ? 'public, max-age=31536000, immutable' : 'no-cache',
        ...(encoding && { 'content-encoding': encoding }),
      },
    })
  }
  return { assets, hasFile: (path) => files.has(path.slice(1)) }
}

function listFiles(dir: string): string[] {
  return readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .filter((file) => !/(^|\/)\.(?!well-known\/)/.test(file))
}
