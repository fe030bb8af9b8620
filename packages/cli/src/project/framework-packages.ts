export const frameworkPackages = 'auth core db email jobs operations realtime router wasp'
  .split(' ')
  .map((name) => `@app/${name}`)

/** Those that a project may lack, as `app add` names them. */
export const optionalPackages = ['auth', 'email', 'jobs', 'realtime']

/** How to get a package. Never `npm install @app/…`: on the registry that scope is somebody else's. */
export function installCommand(name: string): string {
  if (!name.startsWith('@app/')) return `npm install ${name}`
  const short = name.slice('@app/'.length)
  // A project's package.json lists the others already, as tarballs in vendor/.
  return optionalPackages.includes(short) ? `npx app add ${short}` : 'npm install'
}
