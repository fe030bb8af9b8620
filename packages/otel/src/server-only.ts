// The `browser` export condition resolves this package to this file. It has the package's names, or
// else a bundler would stop at a missing export and hide the message.
const absent = undefined
export { absent as openTelemetry }

throw new Error(
  'Server code from @app/otel was imported in the browser. Import it only from app.ts, src/server/ or a *.server.ts file.',
)
