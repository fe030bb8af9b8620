/** Every way to write a path with its optional segments in or out. Params count when `all` is set. */
export function concretePaths(path: string, all = false): string[] {
  let paths = ['']
  for (const segment of path.split('/').slice(1)) {
    const optional = segment.endsWith('?') && (all || segment[0] !== ':')
    paths = paths.flatMap((start) =>
      optional ? [`${start}/${segment.slice(0, -1)}`, start] : `${start}/${segment}`,
    )
  }
  return paths.map((each) => each || '/')
}

/** Whether a route's path stands for one URL alone. */
export function isFixedPath(path: string): boolean {
  return !/\/[:*]|\?/.test(path)
}
