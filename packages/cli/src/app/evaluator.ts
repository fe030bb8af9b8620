import { runInThisContext } from 'node:vm'
import {
  createDefaultImportMeta,
  createNodeImportMeta,
  type ModuleEvaluator,
  type ModuleRunnerImportMeta,
} from 'vite/module-runner'

/**
 * Runs the user's modules with a `setInterval` that remembers its timers. Otherwise each reload
 * would leave the last version's intervals running, and with them all of its modules in memory.
 */
export function createEvaluator(): ModuleEvaluator & { clearIntervals(): void } {
  const timers = new Set<NodeJS.Timeout>()
  const trackedSetInterval = (
    run: (...args: unknown[]) => void,
    delay?: number,
    ...args: unknown[]
  ) => {
    const timer = setInterval(run, delay, ...args)
    timers.add(timer)
    return timer
  }
  const trackedClearInterval = (timer: NodeJS.Timeout) => {
    timers.delete(timer)
    clearInterval(timer)
  }

  return {
    // The wrapper takes one line, which source maps must allow for.
    startOffset: 1,
    async runInlinedModule(context, code, { id }) {
      const names = Object.keys(context).join(', ')
      const wrapper = `(setInterval, clearInterval) => async (${names}) => { "use strict";\n${code}\n}`
      const withTimers = runInThisContext(wrapper, { filename: id }) as (
        ...timers: unknown[]
      ) => (...args: unknown[]) => Promise<void>
      await withTimers(trackedSetInterval, trackedClearInterval)(...Object.values(context))
    },
    runExternalModule: (url) => import(url),
    clearIntervals() {
      timers.forEach(trackedClearInterval)
    },
  }
}

/**
 * Vite's `import.meta.resolve` registers a loader thread, which slows every later import in the
 * process. So that happens only when a module calls it.
 */
export function createImportMeta(file: string): ModuleRunnerImportMeta {
  return {
    ...createDefaultImportMeta(file),
    resolve: (...args) => createNodeImportMeta(file).resolve(...args),
  }
}
