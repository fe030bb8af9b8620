import type { TeamPermission } from '../types.js'

export const OWNER = 'owner'

export const OWN_PERMISSIONS: readonly TeamPermission[] = [
  'team:update',
  'team:delete',
  'members:invite',
  'members:manage',
]

export interface Roles {
  names: readonly string[]
  /** A role that the app no longer has, but that members still do, holds nothing. */
  permissionsOf(role: string): readonly string[]
  /** Whether `holder` has all that `role` has. Only an owner covers an owner. */
  covers(holder: string, role: string): boolean
}

export function readRoles(given: Readonly<Record<string, readonly string[]>>): Roles {
  const roles = new Map<string, readonly string[]>(Object.entries({ [OWNER]: [], ...given }))
  roles.set(OWNER, [...new Set([...OWN_PERMISSIONS, ...Object.values(given).flat()])])
  const permissionsOf = (role: string): readonly string[] => roles.get(role) ?? []
  return {
    names: [...roles.keys()],
    permissionsOf,
    covers: (holder, role) =>
      role === OWNER
        ? holder === OWNER
        : permissionsOf(role).every((it) => permissionsOf(holder).includes(it)),
  }
}
