import { html, type Html, type Schema } from '@app/kit/server'
import type { AppInfo } from '@app/core/runtime'
import { jobsOf } from '../info/format.js'
import type { History } from './history.js'
import { chips, code, section } from './layout.js'

/** An operation, an API or a job. */
interface Handler {
  name: string
  kind: string
  where: string
  access: string
  reads: string[]
  writes: string[]
  /** The models in its `entities` that it has not been seen to use. */
  declared: string[]
}

export function renderApp(info: AppInfo, { seen }: History, schema: Schema): Html {
  function handler(
    work: string,
    about: Pick<Handler, 'name' | 'kind' | 'where' | 'access'>,
    entities: readonly string[] | null,
  ): Handler {
    const known = seen.get(`${work} ${about.name}`)
    const [reads, writes] = [[...(known?.reads ?? [])], [...(known?.writes ?? [])]]
    const declared = (entities ?? []).filter(
      (model) => !reads.includes(model) && !writes.includes(model),
    )
    return { ...about, reads, writes, declared }
  }
  const handlers = [
    ...info.operations.map((op) => {
      const access = [accessOf(op), ...op.use, ...(op.hasAuthorize ? ['authorize()'] : [])].join(
        ', ',
      )
      return handler(
        'operation',
        { name: op.name, kind: op.kind, where: op.path, access },
        op.entities,
      )
    }),
    ...info.apis.map(({ name, method, path, entities, ...api }) =>
      handler(
        'api',
        { name, kind: 'API', where: `${method} ${path}`, access: accessOf(api) },
        entities,
      ),
    ),
    ...jobsOf(info.plugins).map(({ name, schedule, entities }) =>
      handler('job', { name, kind: 'job', where: schedule ?? '', access: '' }, entities),
    ),
  ]
  return html`${handlers.length > 0 && renderPicture(handlers, schema)}
  ${section(
    'Operations, APIs and jobs',
    ['Name', 'Kind', 'Where', 'Access', 'Reads', 'Writes', 'Declared only'],
    handlers.map(({ name, kind, where, access, reads, writes, declared }) => [
      html`<strong>${name}</strong>`,
      kind,
      code(where),
      access,
      chips('read', reads),
      chips('write', writes),
      chips('', declared),
    ]),
  )}
  ${section(
    'Routes',
    ['Name', 'Path', 'Access'],
    info.routes.map((route) => [
      html`<strong>${route.name}</strong>`,
      /[:*?]/.test(route.path)
        ? code(route.path)
        : html`<a href="${info.baseDir + route.path}">${code(route.path)}</a>`,
      accessOf(route),
    ]),
  )}
  ${section(
    'Plugins',
    ['Name'],
    Object.keys(info.plugins).map((name) => [name]),
  )}`
}

function accessOf({ authRequired }: { authRequired: boolean }): string {
  return authRequired ? 'logged in' : 'anyone'
}

const [rowHeight, lineStart, lineEnd, width] = [28, 250, 560, 760]

/** Handlers on the left, models on the right, and a line for each use. */
function renderPicture(handlers: readonly Handler[], schema: Schema): Html {
  const used = new Set(
    handlers.flatMap(({ reads, writes, declared }) => [reads, writes, declared].flat()),
  )
  const models = [...schema.models.map(({ name }) => name), '*'].filter((name) => used.has(name))
  const height = Math.max(handlers.length, models.length) * rowHeight
  const yOf = (index: number, count: number): number => Math.round(((index + 0.5) * height) / count)
  const middle = (lineStart + lineEnd) / 2

  const rows = handlers.map(({ name, kind, reads, writes, declared }, index) => {
    const y = yOf(index, handlers.length)
    // A read and a write of one model would hide each other, so each is moved aside a little.
    const lines = (look: string, names: string[], shift: number) =>
      names
        .filter((model) => models.includes(model))
        .map((model) => {
          const [from, to] = [y + shift, yOf(models.indexOf(model), models.length) + shift]
          return html`<path
            class="${look}"
            d="M${lineStart} ${from}C${middle} ${from} ${middle} ${to} ${lineEnd} ${to}"
          />`
        })
    return html`<g>
      <text x="${lineStart - 10}" y="${y}" text-anchor="end">${name} <tspan>${kind}</tspan></text>
      ${lines('declared', declared, 0)}${lines('read', reads, -2)}${lines('write', writes, 2)}
    </g>`
  })
  return html`<section aria-label="Who uses which model">
    <h2>Who uses which model</h2>
    <p>
      ${chips('read', ['reads'])}${chips('write', ['writes'])} as seen since the server started. A
      dashed line is a model in <code>entities</code> that has not been used yet.
    </p>
    <div class="card picture" tabindex="0">
      <svg
        viewBox="0 0 ${width} ${height}"
        width="${width}"
        role="img"
        aria-label="The table below, as lines from handlers to models"
      >
        ${rows}
        ${models.map((model, index) => html`<text class="model" x="${lineEnd + 10}" y="${yOf(index, models.length)}">${model === '*' ? 'any model (raw SQL)' : model}</text>`)}
      </svg>
    </div>
  </section>`
}
