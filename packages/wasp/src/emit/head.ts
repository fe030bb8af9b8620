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
