export { compileWasp, type CompiledWasp } from './convert/compile.js'
export {
  importWaspProject,
  type ImportOptions,
  type ImportResult,
} from './convert/import-project.js'
export type { CarryOver, DiffSchemas } from './database/migration.js'
export type { Note } from './emit/conversion.js'
export { WaspError, type Diagnostic } from './language/diagnostic.js'
export { findWaspFile } from './project/read-project.js'
