import { startOAuthProvider, type Person } from 'test-support/oauth'
import { afterAll } from 'vitest'
import { freshName, type setUpApps } from './app.js'
import type { Visitor } from './visitor.js'

/** Every preset, each with its real strategy, pointed at one local provider. */
export async function setUpProvider() {
  const local = await startOAuthProvider()
  afterAll(local.close)
  const { google, gitHub, discord, oidc } = local.settings
  const methodsWith = (shared: object = {}) => {
    const using = (settings: object) => ({ configFn: () => ({ ...settings }), ...shared })
    return {
      google: using(google),
      gitHub: using(gitHub),
      discord: using(discord),
      slack: using(oidc),
      keycloak: using(oidc),
      microsoft: using(oidc),
      oidc: { acme: using(oidc) },
    }
  }

  async function startWith(apps: ReturnType<typeof setUpApps>, options: any = {}, host = {}) {
    const { shared, methods, ...config } = options
    const app = await apps.start(
      {
        externalAuthEntity: 'SocialLogin',
        methods: { ...methodsWith(shared), ...methods },
        ...config,
      },
      host,
    )
    const begin = async (visitor: Visitor, id: string, search = '') =>
      (await visitor.get(`/auth/${id}/login${search}`)).location
    /** Where the callback sends the browser, without the app's origin. */
    const land = async (visitor: Visitor, callback: string) =>
      (await visitor.get(callback)).location.replace(app.url, '')

    return {
      ...app,
      begin,
      land,
      async arrive(id: string, person: Partial<Person> = {}, visitor = app.visitor()) {
        const callback = await local.approve(await begin(visitor, id), {
          id: freshName(),
          ...person,
        })
        return { visitor, page: await land(visitor, callback), user: await visitor.me() }
      },
      async link(visitor: Visitor, id: string, person: Person) {
        const { url } = (await visitor.post(`/auth/${id}/link`, { returnTo: '/account' })).body
        return land(visitor, await local.approve(url, person))
      },
    }
  }
  return { local, startWith }
}

export const failure = (code: string, id: string) => `/login?authError=${code}&provider=${id}`
