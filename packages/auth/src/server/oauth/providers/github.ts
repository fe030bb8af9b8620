import type { Connection, StrategyFactory } from '../provider.js'
import { oauth2Factory } from './oauth2.js'

export async function loadGitHub(connection: Connection): Promise<StrategyFactory> {
  const { default: gitHub } = await import('passport-github2')
  return oauth2Factory(gitHub.Strategy, connection, (strategy) => {
    const get = strategy._oauth2.get.bind(strategy._oauth2)
    // The strategy fails a login whose list of addresses is empty. This entry has no address in it,
    // so the profile's `emails` ends up empty instead.
    strategy._oauth2.get = (url, token, done) =>
      get(url, token, (error, body) => done(error, /^\s*\[\s*]\s*$/.test(body) ? '[{}]' : body))
  })
}
