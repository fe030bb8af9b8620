/** Someone who calls an app and keeps its cookies. Redirects are not followed. */
export function createVisitor(url: string, defaults: Record<string, string> = {}) {
  const cookies = new Map<string, string>()

  async function request(method: string, path: string, body: unknown, headers: object) {
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ')
    const response = await fetch(new URL(path, url), {
      method,
      redirect: 'manual',
      headers: { 'content-type': 'application/json', cookie, ...defaults, ...headers },
      ...(method === 'POST' && { body: JSON.stringify(body) }),
    })
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^(.*?)=(.*?);/.exec(line)!
      if (value) cookies.set(name!, value)
      else cookies.delete(name!)
    }
    const text = await response.text()
    const isJson = response.headers.get('content-type')?.includes('json')
    const { status } = response
    const location = response.headers.get('location')!
    return { status, location, headers: response.headers, text, body: isJson && JSON.parse(text) }
  }

  const get = (path: string, headers = {}) => request('GET', path, undefined, headers)
  const post = (path: string, body: unknown = {}, headers = {}) =>
    request('POST', path, body, headers)
  return { cookies, get, post, me: async () => (await get('/auth/me')).body.json }
}

export type Visitor = ReturnType<typeof createVisitor>
