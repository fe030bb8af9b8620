import type { ReactNode } from 'react'

/** Wasp did not check a page's props. This one has some of its own, which no route gives it. */
export function asPage(component: (props: never) => void): () => ReactNode {
  return component as () => ReactNode
}
