import { expect, test } from 'vitest'
import { withSlashes } from '../project/paths.js'
import { entryText, entryTypesText } from './entry-text.js'

const imports = { app: '../app.ts', routes: 'wasp/routes.tsx', viteTypes: '../vite/client.d.ts' }

test('both files fit in 40 lines, and the user loses its private fields', () => {
  const types = entryTypesText(imports, { entity: 'Member', privateFields: ['password', 'token'] })
  expect(types).toContain('.Member, "password" | "token">')
  expect(types).toContain('from "./wasp/routes.js"')
  for (const text of [entryText(imports), types])
    expect(text.split('\n').length).toBeLessThanOrEqual(40)
})

test('paths use slashes and are escaped', () => {
  const app = withSlashes('..\\Team\'s "App"\\app.ts')
  expect(entryText({ ...imports, app })).toContain(String.raw`import("../Team's \"App\"/app.ts")`)
})
