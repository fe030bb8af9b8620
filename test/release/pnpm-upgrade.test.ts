// A project of release 1 is upgraded with pnpm. The tests run in order.
import { launchBrowser } from 'test-support/browser'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { createOutside, slow } from '../install/outside.js'
import { testUpgrade } from '../install/upgrade-steps.js'
import { testUpgradedApp } from '../install/upgraded-app.js'
import { installPnpm } from './pnpm-program.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const outside = await createOutside()
const browser = await launchBrowser()
afterAll(() => Promise.all([browser.close(), outside.remove()]))

const project = outside.folder('old app', [await installPnpm()])

describe('app upgrade', () => {
  testUpgrade(project, 'pnpm')

  test('pnpm never asked for an @app package by name', () => {
    expect(outside.fetchedByName()).toEqual([])
  })
})

describe('the upgraded app', () => testUpgradedApp(project, 'postgresql', browser))
