import { join, posix, resolve } from 'node:path'
import type { ResolvedConfig } from 'vite'

/**
 * Lists every file that Vite might read to answer a URL. Its static middleware follows links and
 * asks no plugin, so a request is checked against all of these before Vite sees it.
 */
export function filesBehindUrl(url: string, config: ResolvedConfig): string[] {
  const { root, base, publicDir } = config
  const raw = url.replace(/[?#].*$/s, '')
  const readings = [raw, decode(raw, decodeURI), decode(raw, decodeURIComponent)]
  return [...new Set(readings)]
    .map((path) => path.replaceAll('\\', '/').replaceAll('\0', ''))
    .map((path) => (path.startsWith(base) ? path.slice(base.length - 1) : path))
    .flatMap((path) => [path, posix.normalize(path)])
    .map((path) => path.replace(/^\/+@(?:fs|id)\/+/, '/').replace(/\/+$/, ''))
    .flatMap((path) => [path, path.replace(/\.map$/, '')])
    .flatMap((path) => [
      join(root, path),
      resolve(path.replace(/^\/(?=[a-z]:)/i, '')),
      ...(publicDir ? [join(publicDir, path)] : []),
      ...aliasedPaths(path, config),
    ])
}

/** A URL's path without `base`. */
export function decodedPathOf(url: string, { base }: ResolvedConfig): string {
  return decode(url.replace(/[?#].*$/s, ''), decodeURIComponent).slice(base.length - 1)
}

/** Vite applies `resolve.alias` to the URLs of static files too. */
function aliasedPaths(path: string, config: ResolvedConfig): string[] {
  return config.resolve.alias
    .filter(({ find }) => (typeof find === 'string' ? path.startsWith(find) : find.test(path)))
    .map(({ find, replacement }) => path.replace(find, replacement))
    .flatMap((aliased) => [resolve(aliased), join(config.root, aliased)])
}

function decode(path: string, decoder: (text: string) => string): string {
  try {
    return decoder(path)
  } catch {
    return path
  }
}
