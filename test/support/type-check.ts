import { execFile } from 'node:child_process'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { root } from './repo.js'

/** Each checks a tsconfig.json, and gives the errors and the files that it read. */
export const compilers = { 'TypeScript 7': checkWith7, 'TypeScript 5.9': checkWith5 }

function checkWith7(config: string) {
  const args = [join(root, 'node_modules/typescript/bin/tsc'), '-p', config, '--listFiles']
  return new Promise<{ errors: string[]; files: string[] }>((resolve) => {
    execFile(process.execPath, args, { cwd: root, maxBuffer: 1e8 }, (failure, stdout) => {
      const lines = stdout.split('\n').map((line) => line.trim())
      const errors = lines.filter((line) => line.includes('error TS'))
      resolve({ errors: failure && errors.length === 0 ? [failure.message] : errors, files: lines })
    })
  })
}

// Most of a run goes into parsing the same libraries, so the projects share what has been parsed.
const parsed = new Map<string, ts.SourceFile | undefined>()

async function checkWith5(config: string) {
  const json = ts.readJsonConfigFile(config, (file) => ts.sys.readFile(file))
  const project = ts.parseJsonSourceFileConfigFileContent(json, ts.sys, dirname(config), {}, config)
  const host = ts.createCompilerHost(project.options)
  const program = ts.createProgram({
    rootNames: project.fileNames,
    options: project.options,
    configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(project),
    host: {
      ...host,
      getSourceFile(file, ...rest) {
        if (!file.includes('/node_modules/')) return host.getSourceFile(file, ...rest)
        if (!parsed.has(file)) parsed.set(file, host.getSourceFile(file, ...rest))
        return parsed.get(file)
      },
    },
  })
  return {
    errors: ts.getPreEmitDiagnostics(program).map((error) => ts.formatDiagnostic(error, host)),
    files: program.getSourceFiles().map(({ fileName }) => fileName),
  }
}
