/** Those that a project may lack, as `app add` names them. */
export const optionalPackages = [
  'auth',
  'email',
  'jobs',
  'otel',
  'realtime',
  'storage',
  'teams',
] as const
export type OptionalPackage = (typeof optionalPackages)[number]

/** By name, since a workspace may keep packages of its own in the same scope. */
export const frameworkPackages = [
  'core',
  'db',
  'operations',
  'router',
  'wasp',
  ...optionalPackages,
].map((name) => `@app/${name}`)

/** How to get a package. Never `npm install @app/…`: on the registry that scope is somebody else's. */
export function installCommand(name: string): string {
  if (!name.startsWith('@app/')) return `npm install ${name}`
  const short = name.slice('@app/'.length)
  // A project's package.json lists the others already, as tarballs in vendor/.
  return optionalPackages.some((it) => it === short) ? `npx app add ${short}` : 'npm install'
}
