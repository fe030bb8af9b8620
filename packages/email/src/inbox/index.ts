export { serveInbox } from './serve.js'
export { createInboxProvider } from './store.js'
