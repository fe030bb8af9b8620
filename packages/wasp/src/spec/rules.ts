import type { Report } from '../language/diagnostic.js'
import type { Declaration } from '../language/syntax.js'
import { socialMethodsOf, type Spec } from './spec.js'

/** Checks what no single declaration can tell. */
export function checkRules(spec: Spec, parsed: readonly Declaration[], report: Report): void {
  const { auth, client } = spec.app
  const app = parsed.find(({ kind }) => kind.text === 'app')?.value
  const hasAuthKey = app?.type === 'dict' && app.entries.some(({ key }) => key.text === 'auth')

  for (const page of hasAuthKey ? [] : spec.page) {
    if (!page.authRequired) continue
    const fix = 'Add `auth` to the app, or remove `authRequired`.'
    report(page.at('authRequired'), `\`${page.name}\` needs a login, but the app has no auth.`, fix)
  }

  const hasPassword = auth?.methods.usernameAndPassword ?? auth?.methods.email
  if (auth && !hasPassword && socialMethodsOf(auth).length === 0) {
    report(auth.at('methods'), 'Auth has no usable method.', 'Add `usernameAndPassword: {}`.')
  }

  if (client?.baseDir !== undefined && !client.baseDir.startsWith('/')) {
    report(
      client.at('baseDir'),
      '`baseDir` must start with a slash.',
      `Write "/${client.baseDir}".`,
    )
  }

  const operations = new Map<string, string>()
  for (const { kind, name } of parsed) {
    if (!name || (kind.text !== 'query' && kind.text !== 'action')) continue
    const url = name.text.replace(/(?<=[^A-Z])[A-Z]/g, '-$&').toLowerCase()
    const other = operations.get(url)
    if (other) {
      const message = `The ${kind.text} \`${name.text}\` and the ${other} would share /operations/${url}.`
      report(name.span, message, 'Rename one of them.')
    }
    operations.set(url, `${kind.text} \`${name.text}\``)
  }
}
