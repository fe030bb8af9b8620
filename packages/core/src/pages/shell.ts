import type { App } from '../app/config.js'
import { configElementId, type ClientConfig } from '../client/config.js'

export interface ShellParts {
  tags: string
  title: string
  /** A prerendered page. */
  html?: string
}

export function headOf({ head = [] }: App): string {
  return [head].flat().join('\n')
}

/** The HTML document in which every page starts. */
export function renderShell(app: App, config: ClientConfig, parts: ShellParts): string {
  const head = headOf(app)
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    /name=["']?viewport/i.test(head)
      ? ''
      : '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeText(parts.title)}</title>`,
    head,
    `<script type="application/json" id="${configElementId}">${escapeJson(config)}</script>`,
    parts.tags,
    '</head>',
    '<body>',
    `<div id="root">${parts.html ?? ''}</div>`,
    parts.html === undefined ? '<noscript>This app needs JavaScript.</noscript>' : '',
    '</body>',
    '</html>',
  ]
    .filter(Boolean)
    .join('\n')
}

function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}

function escapeJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c')
}
