// better-auth's session lookup behind node:http alone.
import { randomBytes } from 'node:crypto'
import { betterAuth } from 'better-auth'
import { prismaAdapter } from 'better-auth/adapters/prisma'
import { fromNodeHeaders, toNodeHandler } from 'better-auth/node'
import { connectPrisma } from './connect-prisma.js'
import { serveJson } from './serve-json.js'

const { HOST, PORT, PROVIDER, COOKIE_CACHE } = process.env
const auth = betterAuth({
  baseURL: `http://${HOST}:${PORT}`,
  secret: randomBytes(32).toString('hex'),
  database: prismaAdapter(await connectPrisma(), { provider: PROVIDER }),
  emailAndPassword: { enabled: true },
  session: { cookieCache: { enabled: COOKIE_CACHE === 'on', maxAge: 300 } },
  advanced: { database: { joins: true } },
  telemetry: { enabled: false },
})

async function me(_args, req) {
  const { user } = await auth.api.getSession({ headers: fromNodeHeaders(req.headers) })
  return { id: user.id }
}

serveJson({ me }, toNodeHandler(auth))
