// What a running spec gets for `@wasp.sh/spec` and for `wasp-config`. Both styles end as one object
// with a list named `spec`. Nothing is checked here: the checker of main.wasp does that.

type Config = Record<string, unknown> | undefined

export const app = (config: Config): unknown => config
export const ref = (descriptor: Config): unknown => descriptor

/** A constructor whose leading arguments have these names, and whose last is the other settings. */
function element(kind: string, ...names: string[]): (...given: unknown[]) => object {
  return (...given) => ({
    kind,
    ...Object.fromEntries(names.map((name, index) => [name, given[index]])),
    ...(given[names.length] as Config),
  })
}

export const page = element('page', 'component')
export const route = element('route', 'name', 'path', 'page')
export const query = element('query', 'fn')
export const action = element('action', 'fn')
export const api = element('api', 'method', 'path', 'fn')
export const apiNamespace = element('apiNamespace', 'path')
export const job = element('job', 'fn')
export const crud = element('crud', 'name', 'entity', 'operations')

/** The class style, of Wasp 0.15 to 0.23. As there, a second declaration of a name replaces the first. */
export class App {
  #app: Record<string, unknown>
  #declared = new Map<string, object>()

  constructor(name: string, config: Config) {
    this.#app = { name, ...config }
    for (const part of ['auth', 'client', 'db', 'emailSender', 'server', 'webSocket']) {
      Object.assign(this, { [part]: (given: Config) => void (this.#app[part] = given) })
    }
    for (const kind of ['action', 'api', 'apiNamespace', 'crud', 'job', 'page', 'query', 'route']) {
      const declare = (declared: string, given: Config) => {
        this.#declared.set(`${kind} ${declared}`, { kind, name: declared, config: given })
        return declared
      }
      Object.assign(this, { [kind]: declare })
    }
  }

  toJSON(): object {
    return { ...this.#app, spec: [...this.#declared.values()] }
  }
}
