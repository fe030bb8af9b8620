import { defineEnv } from '@app/core/server'
import { z } from 'zod'

export const env = defineEnv(
  z.object({
    /** The webhook is off without it. */
    WEBHOOK_SECRET: z.string().min(16).optional(),
    /** The one member who may suspend others. */
    MODERATOR_EMAIL: z.email().optional(),
    ARCHIVE_AFTER_DAYS: z.coerce.number().nonnegative().default(7),
  }),
)
