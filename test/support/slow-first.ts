import { BaseSequencer, type TestSpecification } from 'vitest/node'

const slowest = ['/test/install/', '/test/e2e/']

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
