import type { IncomingMessage, ServerResponse } from 'node:http'
import type { EmailProvider } from './types.js'

interface Environment {
  mode: 'development' | 'production' | 'test'
  env: Readonly<Record<string, string | undefined>>
}

interface Host extends Environment {
  baseDir: string
  appUrl: string
  log: { info(message: string): void }
}

interface RunningPlugin {
  handle?(req: IncomingMessage, res: ServerResponse, next: () => void): void
  stop?(): void
}

/** The part of the framework's plugin interface that mail uses. */
export interface EmailPlugin {
  name: string
  checkEnvironment(app: Environment): { message: string; fix: string }[]
  describe(): unknown
  start(host: Host): Promise<RunningPlugin>
}

interface Development {
  inbox: EmailProvider
  sendsForReal: boolean
}

/** While an app runs in development, senders that it was never told of are diverted too. */
let runningApp: Development | undefined

export function createPlugin(provider: EmailProvider | undefined): {
  plugin: EmailPlugin
  /** Where mail goes instead of the provider, if anywhere. */
  currentInbox(): EmailProvider | undefined
} {
  // Outlasts `stop`: a request still running during a reload must not mail real people.
  let ownApp: Development | undefined

  function currentInbox(): EmailProvider | undefined {
    const development = ownApp ?? runningApp
    return development?.sendsForReal && provider ? undefined : development?.inbox
  }

  const plugin: EmailPlugin = {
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

function sendsForReal(env: Environment['env']): boolean {
  return env.SEND_EMAILS_IN_DEVELOPMENT === 'true'
}
