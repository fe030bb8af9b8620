export { cdCommand } from '../terminal/shell.js'
