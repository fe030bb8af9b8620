import type { WaspProject } from '../project/read-project.js'
import { commented, quote, type Code } from './code.js'
import type { Conversion } from './conversion.js'

/** From 0.22, the tags of `head` were JSX. Here they are HTML, where `<script />` never ends. */
export function headOf(conversion: Conversion): string[] {
  const { spec, version } = conversion.project
  const { head = [] } = spec.app
  if (version < 22) return head
  if (head.some((tag) => /=\s*\{|>\s*\{/.test(tag.replace(/'[^']*'|"[^"]*"/g, '')))) {
    conversion.note(
      spec.app.at('head'),
      `A tag here has a JSX expression in braces. Write it as HTML in ${conversion.layout.app}.`,
    )
  }
  return head.map((tag) =>
    tag
      .replace(
        /<(script|style|noscript|title)\b((?:'[^']*'|"[^"]*"|[^>'"])*?)\s*\/>/g,
        '<$1$2></$1>',
      )
      .replace(/\shttpEquiv=/g, ' http-equiv=')
      .replace(/\sclassName=/g, ' class='),
  )
}

/** The framework's pages send no referrer. Wasp's did, and other sites' embeds and keys ask for it. */
export function referrerTagOf({ spec, files, inBrowser, hasLibraries }: WaspProject): Code[] {
  const head = spec.app.head?.join() ?? ''
  const texts = [
    head,
    ...files.list.filter(inBrowser).map((file) => files.script(file)?.text ?? ''),
  ]
  const mayEmbed = hasLibraries || texts.some((text) => text.includes('https://'))
  if (!mayEmbed || /\bname=["']?referrer\b/i.test(head)) return []
  const tag = '<meta name="referrer" content="strict-origin-when-cross-origin">'
  return [
    commented('As under Wasp. Embedded maps and videos may refuse a page without it.', quote(tag)),
  ]
}
