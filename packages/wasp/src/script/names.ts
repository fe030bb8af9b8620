const reserved = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof
  undefined var void while with yield args module exports require Parameters`.split(/\s+/),
)

export const isIdentifierName = (text: string): boolean =>
  /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text)

export const isUsableName = (name: string): boolean => isIdentifierName(name) && !reserved.has(name)

export const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

export const uncapitalize = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1)

/** The first candidate that is free, or the last one with a number. It is then taken. */
export function claimName(taken: Set<string>, ...candidates: string[]): string {
  const isFree = (name: string) => isUsableName(name) && !taken.has(name)
  let name = candidates.find(isFree)
  for (let count = 2; !name; count++) name = [`${candidates.at(-1)}${count}`].find(isFree)
  taken.add(name)
  return name
}

/** What we call an import of ours when the user has its name: `appQuery`, or `AppLink`. */
export function aliasOf(name: string): string {
  return `${/^[A-Z]/.test(name) ? 'App' : 'app'}${capitalize(name)}`
}

/**
 * Names each module after its file, with as many of its folders as tell it from the project's other
 * files. Declarations play no part, so adding one renames nothing.
 */
export function nameModules(files: readonly string[]): Map<string, string> {
  const choices = files.map((file) => {
    const parts = file.replace(/(\/index)?\.\w+$/, '').split('/')
    return parts.map((_, count) => camelCase(parts.slice(-count - 1).join(' ')))
  })
  const counts = new Map<string, number>()
  for (const name of choices.flat()) counts.set(name, (counts.get(name) ?? 0) + 1)
  const taken = new Set<string>()
  return new Map(
    files.map((file, index) => {
      const own = choices[index]!.filter((name) => counts.get(name) === 1)
      return [file, claimName(taken, ...own, choices[index]!.at(-1)!)]
    }),
  )
}

function camelCase(text: string): string {
  const name = (text.match(/[\p{ID_Continue}]+/gu) ?? []).map(capitalize).join('')
  const lowered = uncapitalize(name)
  return isIdentifierName(lowered) ? lowered : `_${lowered}`
}
