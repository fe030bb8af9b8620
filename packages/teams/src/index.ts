export type {
  Team,
  TeamInvitation,
  TeamMember,
  TeamOperations,
  TeamPermission,
  TeamWithRole,
} from './types.js'
