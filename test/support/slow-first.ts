import { BaseSequencer, type TestSpecification } from 'vitest/node'

// The other install tests wait, so that they find the tarballs already packed.
const slowest = [
  '/test/release/node-versions',
  '/test/release/pnpm',
  '/test/install/upgrade',
  '/test/e2e/',
  '/test/install/',
]

function rank({ moduleId }: TestSpecification) {
  const index = slowest.findIndex((folder) => moduleId.includes(folder))
  return index === -1 ? slowest.length : index
}

/** Starts the long files first, so that a run does not end with one of them running alone. */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b))
  }
}
