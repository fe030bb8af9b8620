/** `@app/core` for `@app/core/server`. Undefined for paths, aliases and URLs. */
export function packageOf(specifier: string): string | undefined {
  return /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0]
}

/** `auth/useAuth` for `@wasp/auth/useAuth.js`. Undefined for a module that is not Wasp's. */
export function waspPathOf(specifier: string): string | undefined {
  // Editors' automatic imports often led straight into the generated code.
  const from = /@?wasp|(?:\.\.?\/)+\.wasp\/out\/(?:(?:server|web-app)\/src|sdk\/wasp(?:\/dist)?)/
  return new RegExp(`^(?:${from.source})/(.*?)(?:/index)?(?:\\.[jt]sx?)?$`).exec(specifier)?.[1]
}

/** Wasp knew its prefixes only in the spec, but source has them too: for types, or by a Vite alias. */
export function specPathsOf(specifier: string): string[] {
  const [, side, rest] = /^@(?:src|(client|server))(\/.*)/.exec(specifier) ?? []
  return rest ? [`src${side ? `/${side}` : ''}${rest}`] : []
}
