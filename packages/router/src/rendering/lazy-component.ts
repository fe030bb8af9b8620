import type { ElementType } from 'react'

export type Importer = () => Promise<unknown>

// react-router's `lazy` is not used: it cannot be started early, and it remembers a failure.
const components = new WeakMap<Importer, ElementType>()

/**
 * Imports a component ahead of rendering. `owner` names it in an error, and `outer` imports the
 * components around it, outermost first.
 */
export async function loadComponent(
  importer: Importer | undefined,
  owner: string,
  outer: readonly (Importer | undefined)[] = [],
): Promise<void> {
  if (!importer || components.has(importer)) return
  // A build adds stylesheets in the order in which they are asked for, so a page's come last. A
  // development server adds each as its module arrives, so there the imports must take turns.
  if (process.env.NODE_ENV !== 'production') {
    for (const each of outer) {
      if (each && !components.has(each)) await loadComponent(each, owner).catch(() => {})
    }
  }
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
