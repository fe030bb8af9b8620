import type { AppFacts, Plugin } from '@app/kit/server'
import type { EmailProvider } from './types.js'

interface Development {
  inbox: EmailProvider
  sendsForReal: boolean
}

/** While an app runs in development, senders that it was never told of are diverted too. */
let runningApp: Development | undefined

export function createPlugin(provider: EmailProvider | undefined): {
  plugin: Plugin
  /** Where mail goes instead of the provider, if anywhere. */
  currentInbox(): EmailProvider | undefined
} {
  // Outlasts `stop`: a request still running during a reload must not mail real people.
  let ownApp: Development | undefined

  function currentInbox(): EmailProvider | undefined {
    const development = ownApp ?? runningApp
    return development?.sendsForReal && provider ? undefined : development?.inbox
  }

  const plugin: Plugin = {
    name: 'email',
    describe: () => ({ provider: provider?.name ?? null }),

    checkEnvironment({ mode, env }) {
      if (mode === 'test' || (mode === 'development' && !sendsForReal(env))) return []
      try {
        provider?.checkSettings?.()
        return []
      } catch (error) {
        const fix = 'Set it in the environment, or in .env.server in development.'
        return [{ message: (error as Error).message, fix }]
      }
    },

    async start({ mode, env, baseDir, appUrl, log }) {
      if (mode !== 'development') {
        ownApp = runningApp = undefined
        return {}
      }
      const { createInboxProvider, serveInbox } = await import('./inbox/index.js')
      const development = {
        inbox: createInboxProvider(appUrl, log),
        sendsForReal: sendsForReal(env),
      }
      ownApp = runningApp = development
      return {
        handle: serveInbox({ baseDir, bypassedBy: currentInbox() ? undefined : provider?.name }),
        stop() {
          if (runningApp === development) runningApp = undefined
        },
      }
    },
  }
  return { plugin, currentInbox }
}

function sendsForReal(env: AppFacts['env']): boolean {
  return env.SEND_EMAILS_IN_DEVELOPMENT === 'true'
}
