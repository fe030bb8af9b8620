// oxlint-disable-next-line typescript/no-explicit-any -- it stands for every type
export type Unconverted = any

/**
 * Stands for a part of Wasp that has no counterpart, so that the app loads, and fails only where
 * that part is called. Search for this name to find what is left to do.
 */
export function notConverted(name: string): Unconverted {
  return function () {
    throw new Error(`\`${name}\` was not converted from the Wasp project. Replace this call.`)
  }
}
