export { defineRealtime, type Realtime } from './define-realtime.js'
export { mountRealtime, type MountOptions, type MountedRealtime } from './mount-realtime.js'
export type { RealtimeConfig, RealtimeContext, RealtimeServer, ServerSocket } from './types.js'
