// With `response_mode=form_post`, the provider's page posts its answer. A browser sends no SameSite
// cookie with that, so the answer is kept for a moment, and the browser comes back for it by a GET.
// It is sealed under a key in that GET's address, and so is neither readable here nor in any log.
import type { AuthContext } from '../context/context.js'
import { SocialError } from '../errors.js'
import type { Fields } from '../fields.js'
import { createSecret } from '../secrets/random.js'
import { keyOf, seal, unseal } from '../secrets/seal.js'
import { attemptId, stateIn } from './attempt.js'

const purpose = 'oauth-form'
const keyParam = 'posted'
const lifetime = 60 * 1000

/** Returns the search string of the callback that takes the answer up again. */
export async function parkForm(
  { tables }: AuthContext,
  provider: string,
  body: Fields,
): Promise<string> {
  const texts = Object.entries(body).filter(([, value]) => typeof value === 'string')
  const form = new URLSearchParams(texts as [string, string][])
  const state = stateIn(form) ?? ''
  const attempt = attemptId(provider, state)
  if (!(await tables.tokens.findFirst({ where: { id: attempt, purpose: 'oauth' } }))) {
    throw new SocialError('invalid_state', 'The posted answer belongs to no attempt')
  }

  const key = createSecret()
  const where = { id: `${purpose}:${attempt}` }
  const kept = {
    stamp: seal(keyOf(key), form.toString()),
    expiresAt: new Date(Date.now() + lifetime),
  }
  await tables.tokens.upsert({ where, create: { ...where, purpose, ...kept }, update: kept })
  return new URLSearchParams({ state, [keyParam]: key }).toString()
}

/** What the provider sent: the callback's own query, or the form that it stands for. */
export async function answerOf(
  { tables }: AuthContext,
  attempt: string,
  query: URLSearchParams,
): Promise<URLSearchParams> {
  const key = query.get(keyParam)
  if (key === null) return query
  const where = { id: `${purpose}:${attempt}` }
  const row = await tables.tokens.findUnique({ where })
  await tables.tokens.deleteMany({ where })
  const form = row && unseal([keyOf(key)], row.stamp)
  if (!form) throw new SocialError('invalid_state', 'The posted answer is gone')
  return new URLSearchParams(form)
}
