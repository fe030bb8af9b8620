import type { ElementType } from 'react'

export type Importer = () => Promise<unknown>

// react-router's `lazy` is not used: it cannot be started early, and it remembers a failure.
const components = new WeakMap<Importer, ElementType>()

/** Imports a component ahead of rendering. `owner` names it in an error. */
export async function loadComponent(importer: Importer | undefined, owner: string): Promise<void> {
  if (!importer || components.has(importer)) return
  const module = (await importer()) as { default?: unknown } | undefined
  const component = module?.default ?? module
  if (typeof component !== 'function' && !('$$typeof' in Object(component))) {
    throw new Error(`No component for ${owner}. Export it as default, or add .then((m) => m.Name).`)
  }
  components.set(importer, component as ElementType)
}

export function loadedComponent(importer: Importer | undefined): ElementType | undefined {
  return importer && components.get(importer)
}
