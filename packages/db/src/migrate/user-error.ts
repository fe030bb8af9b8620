export { userError } from '../errors.js'
