import { createHash } from 'node:crypto'
import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import type { AppFacts, Handler, Plugin } from '@app/kit/server'
import helmet from 'helmet'
import { headOf, type App } from '../../app/config.js'

type Directives = Record<string, string[]>

/** Helmet, with a content security policy under which the app's own `head` works. */
export function createHelmet(app: App, plugins: readonly Plugin[], facts: AppFacts): Handler {
  const own = app.server.contentSecurityPolicy
  if (own === false) return helmet({ contentSecurityPolicy: false })
  const additions = [...plugins.map((plugin) => plugin.contentSecurityPolicy), own].map(
    (sources) => (typeof sources === 'function' ? sources(facts) : (sources ?? {})),
  )

  const directives: Directives = Object.fromEntries(
    Object.entries(helmet.contentSecurityPolicy.getDefaultDirectives()).map(([name, sources]) => [
      name,
      [...(sources as Iterable<string>)],
    ]),
  )
  const add = (name: string, ...sources: string[]): void => {
    const present = (directives[name] ?? ["'self'"]).filter((source) => source !== "'none'")
    directives[name] = [...new Set([...present, ...sources])]
  }

  // Over plain http this directive would send every asset to a port that does not speak TLS.
  if (facts.appUrl.startsWith('http:')) delete directives['upgrade-insecure-requests']
  add('img-src', 'https:', 'blob:')
  add('media-src', 'https:', 'blob:')
  // Older Safari does not count the app's own WebSockets as 'self'.
  add('connect-src', new URL(facts.appUrl).origin.replace(/^http/, 'ws'))
  const scripts = scriptsOf(headOf(app))
  add('script-src', "'wasm-unsafe-eval'", ...scripts.origins)
  if (facts.mode === 'development') {
    // For Vite's fast refresh and its reconnection worker.
    add('script-src', "'unsafe-inline'")
    add('worker-src', 'blob:')
  } else if (!additions.some((sources) => sources['script-src']?.includes("'unsafe-inline'"))) {
    // Beside a hash, browsers ignore 'unsafe-inline'.
    add('script-src', ...scripts.hashes)
  }
  for (const [name, sources] of additions.flatMap((one) => Object.entries(one)))
    add(name, ...sources)
  return helmet({ contentSecurityPolicy: { useDefaults: false, directives } })
}

/** The headers that `middleware` sets on every response, as `[name, value, ...]`. */
export function recordHeaders(middleware: Handler): string[] {
  const req = new IncomingMessage(new Socket())
  const res = new ServerResponse(req)
  middleware(req, res, () => {})
  return Object.entries(res.getHeaders()).flatMap(([name, value]) => [name, String(value)])
}

function scriptsOf(head: string): { origins: string[]; hashes: string[] } {
  const origins: string[] = []
  const hashes: string[] = []
  for (const [, attributes, code] of head.matchAll(/<script\b([^>]*)>(.*?)<\/script\s*>/gis)) {
    const source = /(?:^|\s)src\s*=\s*["']?([^"'\s>]+)/i.exec(attributes!)?.[1]
    if (source === undefined) {
      // Browsers hash the text after they have normalised its line ends.
      const hash = createHash('sha256').update(code!.replace(/\r\n?/g, '\n')).digest('base64')
      hashes.push(`'sha256-${hash}'`)
    } else if (/^(https?:)?\/\//i.test(source) && URL.canParse(source, 'https://base')) {
      origins.push(new URL(source, 'https://base').origin)
    }
  }
  return { origins, hashes }
}
