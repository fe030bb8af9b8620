// The `browser` export condition resolves this package's server entry points to this file. It has
// their names, or else a bundler would stop at a missing export and hide the message.
const absent = undefined
export {
  absent as EmailError,
  absent as createEmailSender,
  absent as mailgun,
  absent as memory,
  absent as resend,
  absent as sendgrid,
  absent as smtp,
}

throw new Error(
  'Server code from @app/email was imported in the browser. Import it only from app.ts, src/server/ or a *.server.ts file; for types, use `import type`.',
)
