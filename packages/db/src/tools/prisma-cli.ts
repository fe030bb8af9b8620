import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

export function prismaVersion(): string {
  return (require('prisma/package.json') as { version: string }).version
}

export function prismaCliPath(): string {
  return require.resolve('prisma/build/index.js')
}

/** An environment in which Prisma's CLI makes no request of its own. */
export function offlineEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    CHECKPOINT_DISABLE: '1',
    PRISMA_HIDE_UPDATE_MESSAGE: '1',
    // Naming any existing file stops the download of a native engine that is never run.
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  }
}
