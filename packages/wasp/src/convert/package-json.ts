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

const runsWasp = /(?<![\w./-])wasp(-cli)?\s/

function withOurCommands(script: string): string {
  return script
    .replace(/(?<![\w./-])wasp db (migrate-dev|reset|seed|studio)\b/g, 'app db $1')
    .replace(/(?<![\w./-])wasp (start|build|compile)(?=\s*($|&&|;))/g, (_, command: string) =>
      command === 'compile' ? scripts.typecheck : command === 'start' ? scripts.dev : scripts.build,
    )
}

/** The name that it had if npm takes that, or else the app's: `OpenSaaS` gives `open-saas`. */
function packageName(old: unknown, appName: string): string {
  if (typeof old === 'string' && /^(@[a-z\d][\w.-]*\/)?[a-z\d][a-z\d._-]*$/.test(old)) return old
  const words = appName.replace(/(?<=[A-Za-z\d])[A-Z](?=[a-z])/g, '-$&').toLowerCase()
  return words.match(/[a-z\d]+/g)?.join('-') ?? 'app'
}

export function emitPackageJson(conversion: Conversion): string {
  const { project, imported, notes } = conversion
  const note = (message: string) => void notes.push({ file: 'package.json', line: 1, message })
  const old = manifestOf(project)
  if (!old) note("The old one is not valid JSON. Add the app's own dependencies again.")

  const kept: [name: string, command: string][] = []
  const lost: string[] = []
  for (const [name, written] of Object.entries(old?.scripts ?? {})) {
    const command = withOurCommands(String(written))
    if (name in scripts) {
      if (!/^app (dev|build)$/.test(command)) lost.push(`\`${name}\``)
    } else if (runsWasp.test(command)) lost.push(`\`${name}\``)
    else kept.push([name, command])
  }
  if (lost.length > 0)
    note(`Scripts that ran Wasp, or had a name of ours, were left out: ${lost.join(', ')}.`)

  const { overrides, ...dependencies } = dependenciesOf(conversion)
  const allOverrides = { ...old?.overrides, ...overrides }
  const manifest = {
    name: packageName(old?.name, project.spec.app.name),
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
