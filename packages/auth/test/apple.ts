import { generateKeyPairSync, randomUUID } from 'node:crypto'
import express from 'express'
import { exportJWK, generateKeyPair, jwtVerify, SignJWT } from 'jose'
import { listen } from 'test-support/http'
import { afterAll } from 'vitest'

const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' })
export const appleKey = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string

const env = {
  APPLE_CLIENT_ID: 'com.example.web',
  APPLE_TEAM_ID: 'TEAM123456',
  APPLE_KEY_ID: 'KEY1234567',
  APPLE_PRIVATE_KEY: appleKey,
}

/**
 * Stands in for Apple on a loopback port: it answers by a posted form, wants a signed client secret,
 * has no user-info endpoint, and writes `email_verified` as text.
 */
export async function startApple() {
  const signing = await generateKeyPair('RS256')
  const grants = new Map<string, object>()

  /** The form that Apple's page posts once the person has agreed. */
  function approve(location: string, sub: string, email: string) {
    const query = new URL(location, url).searchParams
    if (query.get('response_mode') !== 'form_post')
      throw new Error('response_mode must be form_post')
    const code = randomUUID()
    grants.set(code, { sub, email, email_verified: 'true', nonce: query.get('nonce') })
    const user = JSON.stringify({
      name: { firstName: 'Ann', lastName: 'Lee' },
      email: 'unsigned@example.com',
    })
    return { code, state: query.get('state')!, user }
  }

  const app = express()
    .get('/.well-known/openid-configuration', (_req, res) => {
      res.json({
        issuer: url,
        authorization_endpoint: `${url}/auth/authorize`,
        token_endpoint: `${url}/auth/token`,
        jwks_uri: `${url}/auth/keys`,
        id_token_signing_alg_values_supported: ['RS256'],
        token_endpoint_auth_methods_supported: ['client_secret_post'],
      })
    })
    .get(
      '/auth/keys',
      async (_req, res) => void res.json({ keys: [await exportJWK(signing.publicKey)] }),
    )
    .get('/auth/authorize', (req, res) => {
      const inputs = Object.entries(
        approve(req.url, 'apple-person', 'ann@privaterelay.example.com'),
      ).map(([name, value]) => `<input type="hidden" name="${name}" value='${value}'>`)
      const callback = new URL(req.url, url).searchParams.get('redirect_uri')
      res.send(
        `<form method="post" action="${callback}">${inputs.join('')}<button>Continue</button></form>`,
      )
    })
    .post('/auth/token', express.urlencoded(), async (req, res) => {
      const { protectedHeader } = await jwtVerify(req.body.client_secret, pair.publicKey, {
        issuer: env.APPLE_TEAM_ID,
        subject: env.APPLE_CLIENT_ID,
        audience: url,
        requiredClaims: ['iat', 'exp'],
      })
      const claims = grants.get(req.body.code)
      if (!grants.delete(req.body.code) || protectedHeader.kid !== env.APPLE_KEY_ID) {
        return void res.status(400).json({ error: 'invalid_grant' })
      }
      const idToken = await new SignJWT({ ...claims, iss: url, aud: env.APPLE_CLIENT_ID })
        .setProtectedHeader({ alg: 'RS256' })
        .setIssuedAt()
        .setExpirationTime('10m')
        .sign(signing.privateKey)
      res.json({ access_token: 'a', token_type: 'Bearer', id_token: idToken })
    })

  const { url, close } = await listen(app)
  afterAll(close)
  return { url, env, approve }
}
