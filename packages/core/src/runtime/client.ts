export { resumePage } from '../client/resume-page.js'
export { startClient } from '../client/start-client.js'
