import { html, type Html, type HtmlPart } from '@app/kit/server'
import type { AppInfo } from '@app/core/runtime'

const tabs = { '': 'App', calls: 'Calls', jobs: 'Jobs', rest: 'REST', mail: 'Mail' }

export function renderLayout(info: AppInfo, path: string, content: Html): string {
  const base = `${info.baseDir}/_app/`
  const hasInbox = 'email' in info.plugins || 'auth' in info.plugins
  const shown = Object.entries(tabs).filter(([to]) => to !== 'mail' || hasInbox)
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${shown.find(([to]) => to === path)?.[1]} · ${info.title} console</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="${base}console.css" />
        <script type="module" src="${base}console.js"></script>
      </head>
      <body>
        <header>
          <h1>${info.title} <span>console</span></h1>
          <nav aria-label="Console">
            ${shown.map(([to, label]) => html`<a href="${base + to}" aria-current="${to === path ? 'page' : 'false'}">${label}</a>`)}
          </nav>
          <a class="button" href="${info.baseDir}/">Open the app</a>
        </header>
        <main>${content}</main>
      </body>
    </html>`.markup
}

/** A heading and its table, or nothing if there are no rows. */
export function section(title: string, columns: string[], rows: HtmlPart[][]): HtmlPart {
  if (rows.length === 0) return undefined
  return html`<section aria-label="${title}">
    <h2>${title}</h2>
    ${table(columns, rows)}
  </section>`
}

export function table(columns: string[], rows: HtmlPart[][]): Html {
  return html`<div class="card" tabindex="0">
    <table>
      <thead>
        <tr>
          ${columns.map((column) => html`<th scope="col">${column}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (cells) =>
            html`<tr>
              ${cells.map((cell) => html`<td>${cell}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`
}

export function chips(look: string, labels: Iterable<string>): Html[] {
  return [...labels].map(
    (label) => html`<span class="chip ${look}">${label === '*' ? 'any model' : label}</span> `,
  )
}

export function code(text: string): Html {
  return html`<code>${text}</code>`
}

/** A button that posts to the page it is on. */
export function action(label: string, query: Record<string, string> = {}): Html {
  return html`<form method="post" action="?${String(new URLSearchParams(query))}">
    <button>${label}</button>
  </form>`
}

export function empty(title: string, hint: HtmlPart): Html {
  return html`<div class="empty">
    <h2>${title}</h2>
    <p>${hint}</p>
  </div>`
}
