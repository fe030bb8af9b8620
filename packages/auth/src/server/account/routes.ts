import type { AccountInfo, LoginMethods } from '../../client-config.js'
import { apiKeyChoices } from '../api-keys/routes.js'
import { accountStepsOf, passwordMethodsOf, socialIdsOf, usesEmail } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { askEmailChange } from '../email/change-email.js'
import { verifyEmail } from '../email/routes.js'
import type { Routes } from '../http/call.js'
import { changePassword } from '../password/change-password.js'
import { hasKnownPassword } from '../secrets/stored-password.js'
import { requireLogin } from '../session/authenticate.js'
import { requirePassword } from '../session/confirm.js'
import { clearSessionCookie } from '../session/cookie.js'
import { unusedRecoveryCodes } from '../two-factor/codes.js'
import { findSecondFactor } from '../user/find-user.js'
import { deleteAccount } from './delete-account.js'

export function accountRoutes(auth: AuthContext): Routes {
  const { config } = auth
  const steps = accountStepsOf(config)
  const routes: Routes = {
    'GET /auth/methods': async (call) =>
      loginMethodsOf(auth, (await requireLogin(auth, call)).user),
    'GET /auth/account': async (call) =>
      describeAccount(auth, (await requireLogin(auth, call)).user),
  }
  if (passwordMethodsOf(config).length > 0) {
    routes['POST /auth/change-password'] = (call) => changePassword(auth, call)
  }
  if (usesEmail(config)) routes['POST /auth/email/verify-email'] = (call) => verifyEmail(auth, call)
  if (steps.changeEmail) routes['POST /auth/change-email'] = (call) => askEmailChange(auth, call)
  if (steps.delete) {
    routes['POST /auth/delete-account'] = async (call) => {
      const { user } = await requirePassword(auth, call)
      await deleteAccount(auth, user.id, call.req)
      clearSessionCookie(auth, call)
    }
  }
  return routes
}

/** A link to a provider that the app has since turned off is no way in, and is not listed. */
async function loginMethodsOf(auth: AuthContext, user: UserRow): Promise<LoginMethods> {
  const enabled = socialIdsOf(auth.config)
  const links =
    enabled.length > 0 ? await auth.tables.links.findMany({ where: { userId: user.id } }) : []
  return {
    hasPassword: hasKnownPassword(user.password),
    providers: enabled.filter((id) => links.some(({ provider }) => provider === id)),
  }
}

async function describeAccount(auth: AuthContext, user: UserRow): Promise<AccountInfo> {
  const { config } = auth
  const steps = accountStepsOf(config)
  const factor = config.twoFactor && (await findSecondFactor(auth.tables, user))
  const recoveryCodesLeft = factor ? unusedRecoveryCodes(factor).length : 0
  // From the copy, which lacks the address if that is one of the `privateFields`.
  const { email = null } = publicUser(user) as UserRow
  const isVerified = user.isEmailVerified === true
  return {
    ...(await loginMethodsOf(auth, user)),
    email: usesEmail(config) ? { address: email, isVerified, canChange: steps.changeEmail } : null,
    twoFactor: config.twoFactor ? { isOn: Boolean(factor), recoveryCodesLeft } : null,
    apiKeys: config.apiKeys ? apiKeyChoices(config.apiKeys) : null,
    canDelete: steps.delete,
  }
}
