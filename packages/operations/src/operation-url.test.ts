import { expect, test } from 'vitest'
import { operationUrl } from './operation-url.js'

test.each([
  ['getTasks', '/operations/get-tasks'],
  ['getHTMLPage', '/operations/get-htmlpage'],
  ['GetA1B', '/operations/get-a1-b'],
  ['get_Tasks', '/operations/get_-tasks'],
  ['café/?', '/operations/caf%C3%A9%2F%3F'],
  ['myTasks.getAll', '/crud/myTasks/get-all'],
])('%s is served at %s', (name, url) => {
  expect(operationUrl(name)).toBe(url)
})
