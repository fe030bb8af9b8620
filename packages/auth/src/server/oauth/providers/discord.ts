import type { Connection, StrategyFactory } from '../provider.js'
import { oauth2Factory } from './oauth2.js'

interface DiscordUser {
  id: string
  username: string
  global_name?: string | null
  avatar?: string | null
  email?: string | null
  verified?: boolean
}

export async function loadDiscord(connection: Connection): Promise<StrategyFactory> {
  const { default: Strategy } = await import('passport-oauth2')
  return oauth2Factory(Strategy, connection, (strategy) => {
    strategy.userProfile = (token, done) =>
      strategy._oauth2.get(String(connection.userProfileURL), token, (error, body) =>
        error ? done(error) : done(null, toProfile(JSON.parse(body))),
      )
  })
}

function toProfile(user: DiscordUser): object {
  const { id, username, avatar, email } = user
  return {
    id,
    username,
    displayName: user.global_name ?? username,
    emails: email ? [{ value: email, verified: user.verified === true }] : [],
    photos: avatar ? [{ value: `https://cdn.discordapp.com/avatars/${id}/${avatar}.png` }] : [],
    _json: user,
  }
}
