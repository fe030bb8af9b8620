import { action, query } from '@app/operations/server'
import type { Pluggable, Plugin } from '@app/operations/adapter'
import { pino } from 'pino'
import { expectTypeOf } from 'vitest'
import { defineApp, type App } from '../index.js'
import { startTestApp, type TestAppOptions } from '../testing/index.js'
import { definePlugin } from './index.js'

declare const options: TestAppOptions

const getPlan = query({ handler: () => 'pro' as const })
const addTask = action({ handler: () => 1 })
const billing = definePlugin({
  name: 'billing',
  operations: { getPlan },
  context: () => ({ billing: { currency: 'EUR' } }),
  start: async () => ({ testing: { refund: (cents: number) => cents } }),
})
const bare = definePlugin({ name: 'bare', start() {} })
const ofReleaseOne: Pluggable = { '~plugin': { name: 'old', start: () => ({}) } satisfies Plugin }
declare const emailSender: Pluggable & { '~testing'?: { mail: string[] } }

const app = defineApp({
  title: '',
  operations: { addTask },
  plugins: [bare, billing, ofReleaseOne],
  emailSender,
})
expectTypeOf<keyof typeof app.operations>().toEqualTypeOf<'addTask' | 'getPlan'>()
expectTypeOf(app['~context']!.billing).toEqualTypeOf<{ currency: string }>()
expectTypeOf(app).toExtend<App>()

const running = await startTestApp(app, options)
expectTypeOf(running.refund).toEqualTypeOf<(cents: number) => number>()
expectTypeOf(running.mail).toEqualTypeOf<string[]>()
// @ts-expect-error: this app has no sender
expectTypeOf((await startTestApp(defineApp({ title: '' }), options)).mail)

// The operations' type may be given by hand.
defineApp<{ addTask: typeof addTask }>({ title: '', operations: { addTask }, auth: ofReleaseOne })

defineApp({ title: '', server: { logger: pino() } })
defineApp({ title: '', server: { logger: console } })
defineApp({
  title: '',
  server: {
    logger: {
      info: (message, fields) => console.info(message.trim(), fields?.requestId),
      warn() {},
      error() {},
    },
    onError(error, { user }) {
      expectTypeOf(error).toBeUnknown()
      expectTypeOf(user).toBeNullable()
    },
  },
})

// @ts-expect-error: a misspelt option
defineApp({ title: '', plugin: [billing] })
// @ts-expect-error: the options are no plugin until definePlugin() has had them
defineApp({ title: '', plugins: [{ name: 'billing' }] })
// @ts-expect-error: it has no name
definePlugin({ operations: { getPlan } })
// @ts-expect-error: an operation is no API
definePlugin({ name: 'a', apis: { getPlan } })
// @ts-expect-error: `context` gives the fields
definePlugin({ name: 'a', context: { billing: 1 } })
// @ts-expect-error: nothing else can be needed
definePlugin({ name: 'a', needs: ['database'] })
