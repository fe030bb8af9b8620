import type { Conversion } from '../emit/conversion.js'
import { dependenciesOf, manifestOf } from './dependencies.js'

const scripts = {
  dev: 'app dev',
  build: 'app build',
  start: 'app start',
  typecheck: 'app generate && tsc',
}

/** The keys that are ours to write, and those that described Wasp's own set-up. The rest stay. */
const replaced =
  /^(name|private|type|imports|scripts|(devD|d)ependencies|overrides|workspaces|engines|packageManager|wasp)$/

export function emitPackageJson(conversion: Conversion): string {
  const { project, imported, notes } = conversion
  const note = (message: string) => void notes.push({ file: 'package.json', line: 1, message })
  const old = manifestOf(project)
  if (!old) note("The old one is not valid JSON. Add the app's own dependencies again.")

  const oldScripts = Object.entries(old?.scripts ?? {})
  const kept = oldScripts.filter(
    ([name, command]) => !(name in scripts) && !/\bwasp\b/.test(command),
  )
  const lost = oldScripts.filter((script) => !kept.includes(script)).map(([name]) => `\`${name}\``)
  if (lost.length > 0)
    note(`Scripts that ran Wasp, or had a name of ours, were left out: ${lost.join(', ')}.`)

  const { overrides, ...dependencies } = dependenciesOf(conversion)
  const allOverrides = { ...old?.overrides, ...overrides }
  const manifest = {
    name:
      project.spec.app.name
        .replace(/(?<=[a-z\d])[A-Z]/g, '-$&')
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'app',
    private: true,
    type: 'module',
    imports: {
      ...old?.imports,
      '#entities': './.app/prisma/browser.ts',
      ...(imported.has('#prisma') && { '#prisma': './.app/prisma/client.ts' }),
    },
    scripts: { ...Object.fromEntries(kept), ...scripts },
    ...dependencies,
    ...(Object.keys(allOverrides).length > 0 && { overrides: allOverrides }),
    ...Object.fromEntries(Object.entries(old ?? {}).filter(([key]) => !replaced.test(key))),
  }
  return `${JSON.stringify(manifest, null, 2)}\n`
}
