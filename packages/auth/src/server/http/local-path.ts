/** `path`, if it can only lead to a page of this app. Browsers read `//x` and `/\x` as hosts. */
export function localPath(path: unknown, appUrl: string): string | undefined {
  if (typeof path !== 'string' || !/^\/(?![/\\])[^\p{Cc}\\]*$/u.test(path)) return undefined
  const base = new URL(`${appUrl}/`).href
  const { href } = new URL(appUrl + path)
  // `/../x` could leave the base path; the length is what a cookie has room for.
  const isLocal = href.startsWith(base) && href.length - base.length < 1000
  const resolved = href.slice(base.length - 1)
  return isLocal && !resolved.startsWith('//') ? resolved : undefined
}
