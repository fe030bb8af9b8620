import type { WaspProject } from '../project/read-project.js'

/** The SQL of all the project's migrations. */
export function historyOf({ files }: WaspProject): string {
  return files.list
    .filter((file) => /^migrations\/[^/]+\/migration\.sql$/.test(file))
    .map((file) => files.text(file) ?? '')
    .join('\n')
}

/** Whether the logins are in Wasp's `AuthIdentity`, as they were from 0.12. */
export function hasIdentities(project: WaspProject): boolean {
  return project.version >= 12 && historyOf(project).includes('"AuthIdentity"')
}
