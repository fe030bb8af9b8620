import { basename } from 'node:path'
import { printTable } from './report.js'

/** Prints the functions in which a server spends its own time while `work` runs. */
export async function printProfile(server, work) {
  await server.ask('startProfile')
  await work()
  const { nodes } = await server.ask('stopProfile')

  const hits = new Map()
  let total = 0
  for (const { callFrame, hitCount } of nodes) {
    const { functionName, url, lineNumber } = callFrame
    if (functionName === '(idle)') continue
    const name =
      `${functionName || '(anonymous)'} ${url && `${basename(url)}:${lineNumber + 1}`}`.trim()
    hits.set(name, (hits.get(name) ?? 0) + hitCount)
    total += hitCount
  }
  const top = [...hits].sort(([, a], [, b]) => b - a).slice(0, 30)
  printTable(
    'Profile',
    top.map(([name, count]) => ({
      Function: name,
      Share: `${((count / total) * 100).toFixed(1)}%`,
    })),
  )
}
