export { startClient } from '../client/start-client.js'
