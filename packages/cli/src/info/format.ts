import type { AppInfo } from '../app/contract.js'
import { bold, dim, table } from '../terminal/output.js'

interface JobInfo {
  name: string
  entities: readonly string[] | null
  schedule: string | null
  timezone: string | null
}

export function jobsOf(plugins: AppInfo['plugins']): JobInfo[] {
  return (plugins.jobs as { jobs: JobInfo[] } | undefined)?.jobs ?? []
}

export function formatInfo(info: AppInfo, jobs: JobInfo[]): string {
  const url = (path: string) => info.baseDir + path
  const sections = [
    section(
      'Routes',
      ['Name', 'Path', 'Access', 'Rendered'],
      info.routes.map((route) => [
        route.name,
        url(route.path),
        access(route),
        route.prerender ? 'at build time' : 'in the browser',
      ]),
    ),
    section(
      'Operations',
      ['Name', 'Kind', 'Path', 'Access', 'Entities'],
      info.operations.map((op) => [op.name, op.kind, url(op.path), access(op), entities(op)]),
    ),
    section(
      'APIs',
      ['Name', 'Method', 'Path', 'Access', 'Entities'],
      info.apis.map((api) => [api.name, api.method, url(api.path), access(api), entities(api)]),
    ),
    section(
      'Jobs',
      ['Name', 'Schedule', 'Entities'],
      jobs.map((job) => [job.name, schedule(job), entities(job)]),
    ),
    section(
      'Seeds',
      ['Name'],
      info.seeds.map((name) => [name]),
    ),
  ]
  return [bold(info.title), ...sections].join('\n\n')
}

function section(title: string, columns: string[], rows: string[][]): string {
  if (rows.length === 0) return `${bold(title)}\n  ${dim('none')}`
  return `${bold(title)}\n${table([columns.map(dim), ...rows])}`
}

function access(rules: { authRequired: boolean; hasAuthorize?: boolean }): string {
  const checks = [rules.authRequired && 'logged in', rules.hasAuthorize && 'authorize()']
  return checks.filter(Boolean).join(', ') || 'anyone'
}

function entities({ entities: names }: Pick<JobInfo, 'entities'>): string {
  return names ? names.join(', ') || 'none' : 'any'
}

function schedule(job: JobInfo): string {
  return job.schedule ? `${job.schedule} (${job.timezone})` : 'on demand'
}
