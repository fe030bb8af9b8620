import { cleanup, render } from '@testing-library/react'
import { StrictMode, type ElementType } from 'react'
import { onTestFinished } from 'vitest'
import { createRouter, routerReady, RouterProvider } from '../src/index.js'

/** An importer for a component that is already here. */
export const lazy =
  <Component extends ElementType>(component: Component) =>
  async () =>
    component

export async function renderRoutes(path: string, ...args: Parameters<typeof createRouter>) {
  history.replaceState(null, '', path)
  const router = createRouter(...args)
  onTestFinished(() => {
    cleanup()
    router.dispose()
  })
  await routerReady(router)
  render(<RouterProvider router={router} />, { wrapper: StrictMode })
  return router
}

export const pageText = () => document.body.textContent
export const address = () => location.pathname + location.search + location.hash
