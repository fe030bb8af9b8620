import type { WaspProject } from '../project/read-project.js'

interface Manifest {
  scripts?: Record<string, string>
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
  imports?: object
  overrides?: object
}

/** The Wasp project's package.json: empty if it has none, and undefined if that is not JSON. */
export function manifestOf({ files }: WaspProject): Manifest | undefined {
  try {
    return { ...(JSON.parse(files.text('package.json') ?? '{}') as Manifest) }
  } catch {
    return undefined
  }
}
