import { query } from '@app/operations/server'

export const getStatus = query({
  entities: [],
  handler: () => ({ time: new Date() }),
})
