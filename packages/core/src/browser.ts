/** What the `browser` export condition gives for `defineApp`, so that no server code is bundled. */
export function defineApp(): never {
  throw new Error(
    'defineApp() was called in the browser. app.ts is server code: import routes from src/routes.ts, and operations from @app/operations.',
  )
}
