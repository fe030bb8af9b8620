// A project of release 1 is upgraded with npm, and then runs on its old data. The tests run in order.
import { launchBrowser } from 'test-support/browser'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { createOutside, slow } from './outside.js'
import { testUpgrade } from './upgrade-steps.js'
import { testUpgradedApp } from './upgraded-app.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const outside = await createOutside()
const browser = await launchBrowser()
afterAll(() => Promise.all([browser.close(), outside.remove()]))

const project = outside.folder('old app')

describe('app upgrade', () => {
  testUpgrade(project, 'npm')

  test('npm never asked for an @app package by name', () => {
    expect(outside.fetchedByName()).toEqual([])
  })
})

describe.each(['sqlite', 'postgresql'] as const)('the upgraded app on %s', (provider) => {
  testUpgradedApp(project, provider, browser)
})
