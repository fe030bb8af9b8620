/** A hyphen goes where a capital follows a non-capital: `getHTMLPage` is `get-htmlpage`. */
function kebab(name: string): string {
  return encodeURIComponent(name.replace(/([^A-Z])(?=[A-Z])/g, '$1-').toLowerCase())
}

/**
 * The path that serves an operation. A name with a dot is part of a crud, whose own name is kept
 * as it is written.
 *
 * @example
 * operationUrl('getTasks') // '/operations/get-tasks'
 * operationUrl('myTasks.getAll') // '/crud/myTasks/get-all'
 */
export function operationUrl(name: string): string {
  const [first = '', part] = name.split('.')
  return part ? `/crud/${encodeURIComponent(first)}/${kebab(part)}` : `/operations/${kebab(first)}`
}
