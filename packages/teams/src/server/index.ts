export { defineTeams, type TeamContext, type Teams } from './define-teams.js'
export type { InvitationMail, TeamsOptions } from './options.js'
