import { fieldsOf, modelsOf } from '../schema/psl.js'
import type { WaspProject } from '../project/read-project.js'
import { packageOf } from '../script/specifier.js'
import { quote } from './code.js'
import type { Conversion } from './conversion.js'
import { specifierOf } from './layout.js'

/** The module that the browser runs before any page. */
export function emitSetup({ project, layout }: Conversion): string | undefined {
  const from = (file: string) => quote(specifierOf(layout.setup, layout.place(file)))
  const parts: string[] = []

  const sheets = sharedStylesheets(project).map(
    (sheet) => `import ${project.files.has(sheet) ? from(sheet) : quote(sheet)}\n`,
  )
  if (sheets.length > 0) {
    parts.push(
      `// Wasp loaded all pages at once, so each stylesheet applied to every page.\n${sheets.join('')}`,
    )
  }
  const setup = project.spec.app.client?.setupFn
  const fields = modelsOf(project.schema.blocks).flatMap(fieldsOf)
  if (project.version < 17 && fields.some(({ type }) => type === 'Decimal')) {
    const own = setup ? `import * as own from ${from(setup.file)}\n` : ''
    parts.push(`import { configureClient } from '@app/operations'
${own}
export default ${setup ? 'async ' : ''}function setup() {
  // Wasp sent a Decimal as text, which a page can show as it is.
  configureClient({ Decimal: undefined })
${setup ? `  await own.${setup.exportName}()\n` : ''}}
`)
  } else if (setup) {
    const name = setup.exportName === 'default' ? 'default' : `${setup.exportName} as default`
    parts.push(`export { ${name} } from ${from(setup.file)}\n`)
  }
  // In place the file always exists, so that adding a `setupFn` needs no restart.
  return parts.join('\n') || (layout.inPlace ? 'export {}\n' : undefined)
}

/** Every global stylesheet in the order that Wasp loaded it, if a page would otherwise lack one. */
function sharedStylesheets({ spec, files, version }: WaspProject): string[] {
  const sheets = new Set<string>()
  const seen = new Set<string>()
  function visit(file: string | undefined): void {
    if (file === undefined || seen.has(file)) return
    seen.add(file)
    for (const { node, specifier, runs } of files.script(file)?.requests ?? []) {
      if (!runs || node.type === 'ImportExpression') continue
      const target = files.resolve(file, specifier)
      if (!/(?<!\.module)\.(css|s[ac]ss|less)$/.test(specifier)) visit(target)
      else if (target ?? packageOf(specifier)) sheets.add(target ?? specifier)
    }
  }

  visit(spec.app.client?.rootComponent?.file)
  const inRoot = sheets.size
  // From 0.22, Wasp too loaded a page only when it was opened, unless its route said otherwise.
  const eager = spec.route.filter(({ lazy }) => version < 22 || lazy === false).map(({ to }) => to)
  for (const page of spec.page) if (eager.includes(page.name)) visit(page.component.file)
  return sheets.size > inRoot && spec.route.length > 1 ? [...sheets] : []
}
