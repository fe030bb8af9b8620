import express, { type RequestHandler } from 'express'
import { OAuth2Issuer, OAuth2Service } from 'oauth2-mock-server'
import { listen } from './http.js'

export interface Person {
  id: string
  email?: string
  /** True unless said otherwise. */
  isVerified?: boolean
  /** More claims for the ID token and the user info. */
  claims?: Record<string, unknown>
}

const credentials = { clientID: 'local-client', clientSecret: 'local-secret' }

const consentPage = `<!doctype html><html lang="en"><title>Local provider</title>
<form method="post">
  <label>Account <input name="id"></label>
  <label>Email <input name="email"></label>
  <button>Allow</button> <button name="deny" value="yes">Deny</button>
</form>`

/**
 * An OAuth 2 and OpenID Connect server on a loopback port. It adds to oauth2-mock-server a consent
 * page (fields "Account" and "Email", buttons "Allow" and "Deny"), checks of the client's secret
 * and of PKCE, and the profile APIs of GitHub and Discord in the form that they document.
 */
export async function startOAuthProvider() {
  const issuer = new OAuth2Issuer()
  await issuer.keys.generate('RS256')
  const service = new OAuth2Service(issuer)
  const grants = new Map<string, { person: Person; query: any }>()
  const people = new Map<string, Person>()
  const faults = new Map<string, RequestHandler>()
  const personOf = (req: any) => people.get(req.headers.authorization?.replace('Bearer ', ''))

  service.on('beforeAuthorizeRedirect', ({ url }, req) => {
    const grant = { person: JSON.parse(req.query.person), query: req.query }
    grants.set(url.searchParams.get('code'), grant)
  })
  service.on('beforeTokenSigning', ({ payload }, req) => {
    Object.assign(payload, claimsOf(req.person), { jti: crypto.randomUUID() })
  })
  service.on('beforeResponse', ({ body }, req) => people.set(body.access_token, req.person))
  service.on('beforeUserinfo', (answer, req) => (answer.body = claimsOf(personOf(req)!)))

  const app = express()
    .use(express.urlencoded())
    .use((req, res, next) => {
      const fault = faults.get(req.path)
      faults.delete(req.path)
      return fault ? fault(req, res, next) : next()
    })
    .get('/authorize', (req, res, next) => (req.query.person ? next() : res.send(consentPage)))
    .post('/authorize', (req, res) => {
      const { deny, id, email } = req.body
      const page = new URL(req.url, url)
      res.redirect(deny ? refuse(page) : withPerson(page, { id, email: email || undefined }))
    })
    .post(['/token', '/github/token'], (req, res, next) => {
      const grant = grants.get(req.body.code)
      grants.delete(req.body.code)
      const { client_secret, redirect_uri, code_verifier } = req.body
      const isGitHub = req.path !== '/token'
      const isClient = client_secret === credentials.clientSecret
      const isGrant =
        grant?.query.redirect_uri === redirect_uri &&
        (code_verifier || !grant?.query.code_challenge)
      if (isClient && grant && isGrant) {
        Object.assign(req, { person: grant.person, url: '/token' })
        return next()
      }
      if (!isGitHub) res.status(400).json({ error: isClient ? 'invalid_grant' : 'invalid_client' })
      else res.send(`error=${isClient ? 'bad_verification_code' : 'incorrect_client_credentials'}`)
    })
    .get(['/userinfo', '/github/user{/emails}', '/discord/me'], (req, res, next) =>
      personOf(req) ? next() : res.status(401).json({ message: 'Requires authentication' }),
    )
    .get('/github/user', (req, res) => {
      const { id } = personOf(req)!
      res.json({ id: Number(id) || id, login: `octo-${id}`, name: null, email: null })
    })
    .get('/github/user/emails', (req, res) => {
      const { id, email, isVerified = true } = personOf(req)!
      const masked = `${id}@users.noreply.example.com`
      res.json([
        { email: masked, primary: !email, verified: true, visibility: null },
        ...(email ? [{ email, primary: true, verified: isVerified, visibility: 'private' }] : []),
      ])
    })
    .get('/discord/me', (req, res) => {
      const { id, email = null, isVerified: verified = true } = personOf(req)!
      res.json({ id, username: `gamer-${id}`, global_name: null, avatar: null, email, verified })
    })
    .use(service.requestHandler)

  const { port, close } = await listen(app)
  // Another site than 127.0.0.1, so that a browser applies SameSite as it would in production.
  const url = (issuer.url = `http://localhost:${port}`)
  const oauth2 = { ...credentials, authorizationURL: `${url}/authorize`, tokenURL: `${url}/token` }

  return {
    url,
    service,
    close,
    /** What each method's `configFn` must return to use this server. */
    settings: {
      google: { ...oauth2, userProfileURL: `${url}/userinfo` },
      gitHub: {
        ...oauth2,
        tokenURL: `${url}/github/token`,
        userProfileURL: `${url}/github/user`,
        userEmailURL: `${url}/github/user/emails`,
      },
      discord: { ...oauth2, userProfileURL: `${url}/discord/me` },
      oidc: { ...credentials, issuer: url },
    },
    /** Without a browser: consents on the page at `location`, and returns the callback's URL. */
    async approve(location: string, person: Person) {
      const page = new URL(location)
      if (page.origin !== url) throw new Error(`${location} is not this provider's page.`)
      const response = await fetch(withPerson(page, person), { redirect: 'manual' })
      return response.headers.get('location')!
    },
    refuse: (location: string, error?: string) => refuse(new URL(location), error),
    /** Lets `handler` answer the next request for `path`. */
    breakOnce: (path: string, handler: RequestHandler) => void faults.set(path, handler),
  }
}

export type OAuthProvider = Awaited<ReturnType<typeof startOAuthProvider>>

function claimsOf({ id, email, isVerified = true, claims }: Person) {
  return { sub: id, name: `Person ${id}`, email, email_verified: email && isVerified, ...claims }
}

function withPerson(page: URL, person: Person) {
  page.searchParams.set('person', JSON.stringify(person))
  return page.href
}

function refuse({ searchParams }: URL, error = 'access_denied') {
  const callback = new URL(searchParams.get('redirect_uri')!)
  callback.search = new URLSearchParams({ error, state: searchParams.get('state')! }).toString()
  return callback.href
}
