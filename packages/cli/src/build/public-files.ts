import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type { Plugin } from 'vite'
import { relativePath } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { AppError } from '../terminal/errors.js'
import { serverOnlyFiles } from '../vite/server-only-files.js'

/** Vite copies `public/` as it is and follows its links, so an env file there would be published. */
export function publicFilesGuard(project: Project): Plugin {
  const isServerOnly = serverOnlyFiles(project)
  function check(dir: string): void {
    for (const name of readdirSync(dir)) {
      const path = join(dir, name)
      if (isServerOnly(path)) {
        throw new AppError(
          `${relativePath(project.root, path)} is server-only, or links to something that is, and the build would publish it. Remove it from that folder.`,
        )
      }
      if (statSync(path).isDirectory()) check(path)
    }
  }
  return {
    name: 'app:public-files',
    configResolved({ publicDir }) {
      if (publicDir && existsSync(publicDir)) check(publicDir)
    },
  }
}
