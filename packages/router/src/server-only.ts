// The `browser` export condition resolves this package's server entry points to this file.
throw new Error(
  'Server code from @app/router was imported in the browser. Import it only from app.ts, src/server/ or a *.server.ts file; for types, use `import type`.',
)
